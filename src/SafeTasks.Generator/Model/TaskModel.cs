namespace SafeTasks.Generator.Model;

/// <summary>What a task wraps its result in, if it has one.</summary>
internal enum ReturnKind
{
    Plain,
    Task,
    ValueTask,
}

/// <summary>Everything in one task's file. Types and expressions are C# text.</summary>
internal sealed record TaskModel
{
    public required FileModel File { get; init; }

    public required string MethodName { get; init; }

    public required string ClosureName { get; init; }

    /// <summary>Null unless the task depends on type parameters.</summary>
    public required GenericModel? Generic { get; init; }

    public string ClosureType => ClosureName + Generic?.TypeParameters;

    /// <summary>Whether the task is declared with nullable annotations off.</summary>
    public required bool IsOblivious { get; init; }

    /// <summary>False if the closure's name is taken, so that only the other half of the method can be added.</summary>
    public required bool HasClosure { get; init; }

    public required string Accessibility { get; init; }

    /// <summary>The half of the partial method that the user did not write, or null.</summary>
    public required MethodHalf? OtherHalf { get; init; }

    /// <summary>Null if the signature fits no shape.</summary>
    public required TaskKind? Kind { get; init; }

    public required RowModel? Input { get; init; }

    public required RowModel? Output { get; init; }

    /// <summary>The items of a row task's result, if that is a sequence.</summary>
    public required RowModel? Item { get; init; }

    public required EquatableArray<CaptureModel> Captures { get; init; }

    /// <summary>What the captures hold that does not simply ship.</summary>
    public required EquatableArray<NoteModel> Exceptions { get; init; }

    /// <summary>One line for each thing that is made on the worker, for the doc comment.</summary>
    public required EquatableArray<string> MadeOnWorker { get; init; }

    /// <summary>Null for a task with an error, which gets a closure that compiles but cannot run.</summary>
    public required DefinitionModel? Definition { get; init; }

    /// <summary>Null unless the closure is private, and the catalog has to reach it through the types around it.</summary>
    public required CatalogHook? Hook { get; init; }
}

internal sealed record MethodHalf(string Signature, EquatableArray<string> Parameters, string Constraints, bool IsMissingBody);

/// <param name="Type">The rows' type.</param>
/// <param name="RowType">The expression for their <c>RowType</c>.</param>
internal sealed record RowModel(string Type, string RowType);

/// <param name="Name">The record's property.</param>
/// <param name="Type">Its type.</param>
/// <param name="Display">The type as people read it.</param>
/// <param name="Origin">The parameter that it comes from, in words.</param>
/// <param name="Default">The default value, or null.</param>
/// <param name="DefaultAttributes">The same default, for a place in the list where C# allows no <c>=</c>.</param>
internal sealed record CaptureModel(string Name, string Type, string Display, string Origin, string? Default, string? DefaultAttributes)
{
    /// <summary>For a generic task, the attribute that tells its uses of the capture's own formatter, and a space.</summary>
    public string FormatterAttribute { get; init; } = "";
}

/// <summary>The nested class that writes, reads and runs a closure.</summary>
internal sealed record DefinitionModel
{
    public required string ClassName { get; init; }

    /// <summary>The name of the type inside it that calls the task.</summary>
    public required string WorkerName { get; init; }

    public required string Id { get; init; }

    public required string DisplayName { get; init; }

    public required bool IsInline { get; init; }

    public int Concurrency { get; init; } = 1;

    public int RowAttempts { get; init; } = 1;

    public required string Shape { get; init; }

    /// <summary>The class that has the shapes of the types which <see cref="Shape"/> names.</summary>
    public required string ShapesClass { get; init; }

    public required LayoutModel Layout { get; init; }

    /// <summary>Whether the captures can lead to one object twice.</summary>
    public required bool MayShareObjects { get; init; }

    /// <summary>Null unless SafeTasks 0.1 laid out the captures otherwise.</summary>
    public required EquatableArray<ReleasedLayoutModel> Released { get; init; }

    public required EquatableArray<ResourceModel> Resources { get; init; }

    /// <summary>What the worker keeps for all rows: the closure, resources and injected values.</summary>
    public required EquatableArray<WorkerField> WorkerFields { get; init; }

    /// <summary>The task's full name.</summary>
    public required string Target { get; init; }

    /// <summary>The arguments of the call, with null for each input.</summary>
    public required EquatableArray<string?> Arguments { get; init; }

    public required ReturnKind Returns { get; init; }

    /// <summary>Whether the task is synchronous, and maps or adds up rows that hold no references.</summary>
    public required bool IsPlain { get; init; }

    public required bool TakesAsyncRows { get; init; }

    public required bool ReturnsAsyncRows { get; init; }
}

/// <param name="Local">The variable that holds the resource.</param>
/// <param name="Creation">The expression that makes it, from <c>resources</c> or, if shared, from <c>worker</c>.</param>
/// <param name="IsAwaited">Whether that expression awaits.</param>
/// <param name="Shared">Set for a resource that the worker keeps.</param>
internal sealed record ResourceModel(string Local, string Creation, bool IsAwaited, SharedResource? Shared);

/// <param name="Key">The expression for what tells its factory from others.</param>
/// <param name="Arguments">The expressions for the bytes of the captures that it is made from.</param>
internal sealed record SharedResource(string Key, EquatableArray<string> Arguments);

internal sealed record WorkerField(string Type, string Name, string Value);

/// <param name="Name">The property that each container from <paramref name="Depth"/> inward gets.</param>
/// <param name="Depth">The innermost container that the catalog can name.</param>
/// <param name="ContainerNames">The containers' simple names, outermost first.</param>
internal sealed record CatalogHook(string Name, int Depth, EquatableArray<string> ContainerNames);

/// <summary>A task's line in the catalog.</summary>
internal sealed record CatalogEntry(string Id, string Definition, bool NamesRetiredCode);

/// <summary>A <c>[Shippable]</c> type as other assemblies see it.</summary>
internal sealed record PublishedModel(
    string Type, PublishedLayout? Current, EquatableArray<PublishedLayout> Released, bool HasPrivateState, bool NamesRetiredCode);

/// <summary>Each <c>Type.Member</c> that a task has lost since its contracts were recorded.</summary>
internal sealed record LostMembersModel(string TaskId, EquatableArray<string> Members);

/// <summary>
/// What one marked declaration or inline task adds to the assembly. It has no value equality: many share their formatters and shapes,
/// which the pipeline compares once they are merged.
/// </summary>
internal sealed class Contribution
{
    public EquatableArray<FormatterModel> Formatters { get; init; } = [];

    public TaskModel? Task { get; init; }

    public CatalogEntry? Entry { get; init; }

    public PublishedModel? Published { get; init; }

    public InlineCallModel? Call { get; init; }

    public ColumnTaskModel? Columns { get; init; }

    /// <summary>An entry of the assembly's table of shapes for each type that it leads to.</summary>
    public EquatableArray<string> Shapes { get; init; } = [];

    /// <summary>What has to be named for a generic task to be used.</summary>
    public EquatableArray<TaskNeed> Needs { get; init; } = [];

    public TaskUseModel? Use { get; init; }
}
