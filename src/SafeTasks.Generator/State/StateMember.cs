using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Plans;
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
/// <param name="symbol">The field, auto-property, event or captured primary-constructor parameter, or an inherited collection.</param>
/// <param name="owner">The class of the hierarchy that declares it.</param>
/// <param name="type">Its type.</param>
/// <param name="fieldName">The field's name in metadata, or null if only the property's accessors can reach it.</param>
internal sealed class StateMember(ISymbol symbol, INamedTypeSymbol owner, ITypeSymbol type, string? fieldName)
{
    public ISymbol Symbol { get; } = symbol;

    public INamedTypeSymbol Owner { get; } = owner;

    public ITypeSymbol Type { get; } = type;

    public string? FieldName { get; } = fieldName;

    /// <summary>An explicit interface member's name loses its interface.</summary>
    public string Name { get; init; } = symbol.Name[(symbol.Name.LastIndexOf('.') + 1)..];

    /// <summary>The type as its generic owner declares it.</summary>
    public ITypeSymbol DeclaredType { get; init; } = type;

    /// <summary>The primary-constructor parameter that is stored here unchanged.</summary>
    public IParameterSymbol? Parameter { get; init; }

    public ExpressionSyntax? Initializer { get; init; }

    public IReadOnlyList<AttributeData> Attributes { get; set; } = [];

    public bool IsInSource { get; init; }

    /// <summary>Unless this is none, <see cref="Symbol"/> may belong to another compilation.</summary>
    public Privacy Privacy { get; init; }

    public bool IsReadOnly { get; set; }

    /// <summary>In metadata, <c>[NonSerialized]</c> is a flag and no attribute.</summary>
    public bool IsNonSerialized { get; set; }

    /// <summary>Whether it is left behind without <c>[IgnoreMember]</c>: it is a lock, or cannot ship and need not.</summary>
    public bool IsSetAside { get; set; }

    /// <summary>Whether it is only there to be locked, and so is made anew.</summary>
    public bool IsLock { get; set; }

    /// <summary>How it ships, if not as its type does.</summary>
    public TypePlan? OwnPlan { get; set; }

    /// <summary>Whether it stands for the items of the collection that the class derives from.</summary>
    public bool IsInheritedItems => Symbol is INamedTypeSymbol;

    /// <summary>The name without the prefix of a private field.</summary>
    public string BareName => (Name.StartsWith("m_", StringComparison.Ordinal) ? Name[2..] : Name).TrimStart('_');

    /// <summary>Whether reading the symbol by name gives exactly the field, wherever it is accessible.</summary>
    public bool HasPlainGetter { get; init; }

    /// <summary>Whether assigning the symbol by name only stores into the field, wherever it is accessible.</summary>
    public bool HasPlainSetter { get; init; }

    public long Key { get; set; }

    public string WireName { get; set; } = "";

    /// <summary>The variable that generated code reads it into.</summary>
    public string Local { get; set; } = "";

    public bool CanGet { get; set; }

    public bool CanSet { get; set; }

    public bool IsLeftBehind => IsSetAside || Find(KnownTypes.IgnoreMember) is not null;

    public bool CanBeLeftBehind => Symbol is not IParameterSymbol;

    /// <summary>How to write <c>[IgnoreMember]</c> on it.</summary>
    public string IgnoreMark => Symbol switch
    {
        IEventSymbol => "[field: IgnoreMember]",
        { DeclaringSyntaxReferences: [var only] } when only.GetSyntax() is ParameterSyntax => "[property: IgnoreMember]",
        _ => "[IgnoreMember]",
    };

    public bool IsRequired => HasRequiredModifier(Symbol);

    /// <summary><c>= null!</c> and <c>= default!</c> silence a warning, and give no value.</summary>
    public bool HasInitialValue =>
        Initializer is not (null or PostfixUnaryExpressionSyntax { Operand: LiteralExpressionSyntax or DefaultExpressionSyntax });

    public AttributeData? Find(string attribute) => Attributes.FirstOrDefault(candidate => candidate.AttributeClass.Is(attribute));

    public Edge ToEdge(ShippingRules rules) =>
        new("." + Name, Type, this, OwnPlan ?? CustomFormatters.FromAttribute(Type, Find(KnownTypes.MessagePackFormatter), rules));

    /// <summary>What <c>new</c> must be followed by. A hand-written property may be among these, though it is no state.</summary>
    public static IEnumerable<ISymbol> RequiredOf(ITypeSymbol type) =>
        type.SelfAndBases().SelectMany(level => level.GetMembers()).Where(HasRequiredModifier);

    private static bool HasRequiredModifier(ISymbol member) =>
        member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true };
}
