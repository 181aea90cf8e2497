namespace SafeTasks.Generator.Model;

/// <summary>A generated class that writes and reads values.</summary>
internal abstract record FormatterModel
{
    public required FileModel File { get; init; }
}

/// <summary>The declaration of the formatter of one of the user's types, or of a tuple.</summary>
/// <param name="Accessibility">That of the class.</param>
/// <param name="ClassName">Its name.</param>
/// <param name="Type">The type that it formats.</param>
/// <param name="Display">That type as people read it.</param>
/// <param name="Version">The released version whose bytes it is only there to read, or null.</param>
/// <param name="TypeParameters">The list of those that stand in for types which it cannot name, or empty.</param>
/// <param name="Constraints">Their constraints.</param>
internal sealed record FormatterHeader(
    string Accessibility,
    string ClassName,
    string Type,
    string Display,
    string? Version,
    string TypeParameters,
    EquatableArray<string> Constraints);

/// <summary>A list under a title, in a doc comment.</summary>
internal sealed record NoteModel(string Title, EquatableArray<string> Items);

internal sealed record UnionFormatterModel(
    FormatterHeader Header, string Subtype, string SubtypeList, EquatableArray<UnionCaseModel> Cases, EquatableArray<FormatterField> Fields)
    : FormatterModel;

internal sealed record UnionCaseModel(int Key, string Type, string Local, string Formatter);

/// <summary>A list of found subtypes, with what the file calls the runtime's base class and the type of an entry.</summary>
internal sealed record FoundFormatterModel(FormatterHeader Header, string BaseClass, string Subtype, EquatableArray<string> Entries)
    : FormatterModel;

internal sealed record ObjectFormatterModel : FormatterModel
{
    public required FormatterHeader Header { get; init; }

    public required EquatableArray<NoteModel> Explanation { get; init; }

    public required bool IsClass { get; init; }

    /// <summary>Whether a value could be of a subclass, which this formatter refuses.</summary>
    public required bool IsOpen { get; init; }

    public required ObjectIdentity Identity { get; init; }

    /// <summary>The helper that keeps the identity of a cyclic class, or null.</summary>
    public required string? Cycles { get; init; }

    /// <summary>The helper that lists the class's static instances, or null.</summary>
    public required string? Instances { get; init; }

    /// <summary>The helper that says how the type's real fields differ, or null.</summary>
    public required string? FieldCheck { get; init; }

    /// <summary>Whether MessagePack's callbacks run.</summary>
    public required bool HasCallbacks { get; init; }

    /// <summary>The helpers that call other serializers' callbacks before an object is written.</summary>
    public required EquatableArray<string> Preparations { get; init; }

    public required EquatableArray<HelperField> Helpers { get; init; }

    public required LayoutModel Layout { get; init; }

    /// <summary>Null if only static instances ship.</summary>
    public required MakingModel? Making { get; init; }

    public required RenewalModel? Renewal { get; init; }

    public required EquatableArray<AccessorGroup> Accessors { get; init; }
}

/// <summary>The members of an object, or the captures of a closure, as they lie on the wire.</summary>
internal sealed record LayoutModel(bool IsMap, EquatableArray<SlotModel> Slots, EquatableArray<FormatterField> Fields)
{
    public int Length => IsMap ? Slots.Count : Slots.Sum(slot => slot.GapBefore + 1);
}

/// <param name="Name">What a refusal calls the member.</param>
/// <param name="WireName">Its key in a map.</param>
/// <param name="GapBefore">How many array positions before it no <c>[Key]</c> uses.</param>
/// <param name="Getter">The expression that reads it.</param>
/// <param name="Formatter">The expression for its formatter.</param>
/// <param name="Local">The variable that it is read into.</param>
/// <param name="WhenAbsent">Its value in bytes from before it existed, unless it is then required or a zero.</param>
internal sealed record SlotModel(
    string Name, string WireName, int GapBefore, string Getter, string Formatter, string Local, string? WhenAbsent)
{
    /// <summary>Null unless the reader and the writer are called directly, and <see cref="Formatter"/> is not.</summary>
    public ScalarModel? Scalar { get; init; }
}

/// <param name="Name">The primitive type that the reader's method is named after.</param>
internal sealed record ScalarModel(string Name)
{
    /// <summary>For an enum, its type and that of its integer.</summary>
    public (string Type, string Integer)? Enum { get; init; }

    /// <summary>The member's type, if that is a nullable value type.</summary>
    public string? NullableType { get; init; }
}

/// <summary>A formatter that is built from others, and so is built once.</summary>
internal sealed record FormatterField(string Name, string Type, string Value);

/// <summary>Any other static field. The first line of its value follows the <c>=</c>.</summary>
internal sealed record HelperField(string Name, string Type, EquatableArray<string> Value);

/// <summary>A closure as a released version laid it out.</summary>
internal sealed record ReleasedLayoutModel(string Version, string Shape, EquatableArray<SlotModel> Slots);

/// <summary>A formatter that other assemblies can call, and the shape that it reads.</summary>
internal sealed record PublishedLayout(string? Version, string Formatter, string Shape);

/// <summary>The accessors for one class of a hierarchy. Those of a generic class must be in a generic class of their own.</summary>
internal sealed record AccessorGroup(string? GenericClass, string Owner, EquatableArray<AccessorModel> Fields);

internal sealed record AccessorModel(string Name, string FieldName, string Type);
