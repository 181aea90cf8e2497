using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>What kind of member of another assembly holds state that the compiler does not show.</summary>
internal enum Privacy
{
    None,
    Field,
    Property,
    Event,
    Parameter,
}

/// <summary>One field's worth of an object's state, under the name that the user knows it by.</summary>
/// <param name="Symbol">The field, auto-property, event or captured primary-constructor parameter, or an inherited collection.</param>
/// <param name="Owner">The class of the hierarchy that declares it.</param>
/// <param name="Type">Its type.</param>
/// <param name="FieldName">The field's name in metadata, or null if only the property's accessors can reach it.</param>
internal sealed record StateMember(ISymbol Symbol, INamedTypeSymbol Owner, ITypeSymbol Type, string? FieldName)
{
    /// <summary>An explicit interface member's name loses its interface.</summary>
    public string Name { get; init; } = Symbol.Name[(Symbol.Name.LastIndexOf('.') + 1)..];

    /// <summary>The type as its generic owner declares it.</summary>
    public ITypeSymbol DeclaredType { get; init; } = Type;

    /// <summary>The primary-constructor parameter that is stored here unchanged.</summary>
    public IParameterSymbol? Parameter { get; init; }

    public ExpressionSyntax? Initializer { get; init; }

    public IReadOnlyList<AttributeData> Attributes { get; init; } = [];

    public bool IsInSource { get; init; }

    /// <summary>Unless this is none, <see cref="Symbol"/> may belong to another compilation.</summary>
    public Privacy Privacy { get; init; }

    public bool IsReadOnly { get; init; }

    /// <summary>In metadata, <c>[NonSerialized]</c> is a flag and no attribute.</summary>
    public bool IsNonSerialized { get; init; }

    /// <summary>Whether it stands for the items of the collection that the class derives from.</summary>
    public bool IsInheritedItems => Symbol is INamedTypeSymbol;

    /// <summary>The name without the prefix of a private field.</summary>
    public string BareName => (Name.StartsWith("m_", StringComparison.Ordinal) ? Name[2..] : Name).TrimStart('_');

    /// <summary>Whether reading the symbol by name gives exactly the field, wherever it is accessible.</summary>
    public bool HasPlainGetter { get; init; }

    /// <summary>What code calls its field.</summary>
    public MemberName Field => new(RuntimeNames.Of(Owner.OriginalDefinition), FieldName ?? "");

    public bool IsIgnored => Find(KnownTypes.IgnoreMember) is not null;

    /// <summary>Whether only the code of its class can store into it.</summary>
    public bool IsClosedToOthers => Symbol switch
    {
        IPropertySymbol property => property.SetMethod is null or { DeclaredAccessibility: Accessibility.Private },
        _ => IsReadOnly || Symbol.DeclaredAccessibility is Accessibility.Private or Accessibility.NotApplicable,
    };

    public bool CanBeLeftBehind => Symbol is not IParameterSymbol;

    /// <summary>How to write <c>[IgnoreMember]</c> on it.</summary>
    public string IgnoreMark => Symbol switch
    {
        IEventSymbol => "[field: IgnoreMember]",
        { DeclaringSyntaxReferences: [var only] } when only.GetSyntax() is ParameterSyntax => "[property: IgnoreMember]",
        _ => "[IgnoreMember]",
    };

    /// <summary><c>= null!</c> and <c>= default!</c> silence a warning, and give no value.</summary>
    public bool HasInitialValue =>
        Initializer is not (null or PostfixUnaryExpressionSyntax { Operand: LiteralExpressionSyntax or DefaultExpressionSyntax });

    public AttributeData? Find(string attribute) => Attributes.Find(attribute);

    // Members are keys throughout the planner, and a record would hash each of its symbols.
    public override int GetHashCode() => Name.GetHashCode();

    /// <summary>What <c>new</c> must be followed by. A hand-written property may be among these, though it is no state.</summary>
    public static IEnumerable<ISymbol> RequiredOf(ITypeSymbol type) => type.SelfAndBases().SelectMany(level => level.GetMembers())
        .Where(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });
}
