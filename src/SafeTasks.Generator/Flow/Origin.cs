using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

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

    /// <summary>Whether getting here rests on a presumption, such as which class implements an interface.</summary>
    public bool IsPresumed { get; init; }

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

    /// <summary>The declared type of the object, as far as the path tells it.</summary>
    public ITypeSymbol? Type => TypesOnTheWay.Last();

    /// <summary>The declared type of the root, and then the one after each step.</summary>
    public IEnumerable<ITypeSymbol?> TypesOnTheWay
    {
        get
        {
            var type = Root.ValueType();
            yield return type;
            foreach (var step in Path.Steps)
                yield return type = Containers.TypeAt(type, step);
        }
    }

    /// <summary>The root and the members after it, up to the first element: <c>order.Lines</c>.</summary>
    public string Name => Root.Name + string.Concat(Path.Steps.TakeWhile(IsNamed).Select(step => $".{step.Name}"));

    public bool IsInBroadcast => TypesOnTheWay.Take(Path.Steps.Length).Any(type => type.Is(KnownTypes.Broadcast));

    /// <summary>The name of the broadcast that holds the object, if one does.</summary>
    public string? BroadcastName => IsInBroadcast ? Name : null;

    /// <summary>Whether both objects come from one variable, and not from different broadcasts in it.</summary>
    public bool TravelsWith(Origin other) => HasRoot(other.Root) && BroadcastName == other.BroadcastName;

    /// <summary>Whether the type declares the last member on the way here that the project wrote.</summary>
    public bool BelongsTo(INamedTypeSymbol type)
    {
        var member = Path.Steps.LastOrDefault(step => step.Member?.Locations is [{ IsInSource: true }, ..]).Member ?? Root;
        var owner = member as INamedTypeSymbol ?? member.ContainingType;
        return member is not IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: not MethodKind.Constructor } }
            && owner.Containers().Append(owner).Any(outer => outer.OriginalDefinition.IsSameAs(type));
    }

    /// <summary>The same static, as a caller gets it.</summary>
    public Origin SeenThrough(ISymbol callee, SyntaxNode site) => this with { Site = site, Via = new(callee, Via) };

    /// <summary>Whether this is the other location, or one that is reached through it.</summary>
    public bool IsAtOrBelow(Origin other) => HasRoot(other.Root) && Path.StartsWith(other.Path);

    public bool HasRoot(ISymbol root) => SymbolEqualityComparer.Default.Equals(Root, root);

    public bool Equals(Origin? other) => other is not null && HasRoot(other.Root) && Path.Equals(other.Path) && Within.Equals(other.Within);

    public override int GetHashCode() => (SymbolEqualityComparer.Default.GetHashCode(Root), Path, Within).GetHashCode();

    private static bool IsNamed(Step step) => !step.IsElement && step != Step.Key && step != Step.AnyMember;
}
