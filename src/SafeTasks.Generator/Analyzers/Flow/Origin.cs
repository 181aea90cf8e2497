using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>Says that a value, or a part of it, may be an object that came from outside the method.</summary>
/// <param name="Root">A static, a parameter, or the containing type, which stands for <c>this</c>.</param>
/// <param name="Path">The way from the root to the object.</param>
/// <param name="Within">The way from the value to the object. For <c>items.ToList()</c> both ways are "an element".</param>
internal sealed record Origin(ISymbol Root, AccessPath Path, AccessPath Within)
{
    public Origin(ISymbol root)
        : this(root, AccessPath.Empty, AccessPath.Empty)
    {
    }

    /// <summary>Where a static entered the method.</summary>
    public SyntaxNode? Site { get; init; }

    /// <summary>The calls that handed it over.</summary>
    public CallChain? Via { get; init; }

    /// <summary>Whether the value is the object itself, and not something new that holds it.</summary>
    public bool IsDirect => Within.IsEmpty;

    public bool IsStatic => Root is not (IParameterSymbol or ITypeSymbol);

    public bool IsQuerySource => Within.Steps is [var step] && step == Step.Source;

    /// <summary>
    /// How many steps lead to the object that stores this location, since structs are stored in whatever holds them.
    /// Null if the location is part of the root variable.
    /// </summary>
    public int? StepsToOwner
    {
        get
        {
            var steps = Path.Steps;
            var last = steps.Length - 1;
            while (last > 0 && !steps[last].IsElement && steps[last - 1].IsStruct)
                last--;
            return last < 0 || (last == 0 && !steps[0].IsElement && Root.ValueType()?.IsValueType == true) ? null : last;
        }
    }

    public bool HasRoot(ISymbol root) => SymbolEqualityComparer.Default.Equals(Root, root);

    public bool Equals(Origin? other) => other is not null && HasRoot(other.Root) && Path.Equals(other.Path) && Within.Equals(other.Within);

    public override int GetHashCode() => (SymbolEqualityComparer.Default.GetHashCode(Root), Path, Within).GetHashCode();
}
