using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Plans;

/// <param name="Key">What the bytes call it.</param>
/// <param name="Edge">Leads to its type.</param>
/// <param name="Name">What the key is a hash of. Empty if the key is declared.</param>
internal sealed record UnionCase(int Key, Edge Edge, string Name = "");

/// <summary>A type whose values each say which of its subtypes they are.</summary>
internal class UnionPlan(ITypeSymbol type, Placement placement, IReadOnlyList<UnionCase> cases, IEnumerable<Fault> faults)
    : GeneratedPlan(type, placement, cases.Select(@case => @case.Edge), faults)
{
    /// <summary>By ascending key.</summary>
    public IReadOnlyList<UnionCase> Cases { get; } = cases;
}

/// <summary>A union of the subtypes that the compiler found, where nothing declares a list.</summary>
internal sealed class FoundPlan(ITypeSymbol type, Placement placement, IReadOnlyList<UnionCase> cases, IEnumerable<Fault> faults)
    : UnionPlan(type, placement, cases, faults)
{
    /// <summary>The subtypes that cannot ship, each with what a refusal says.</summary>
    public required IReadOnlyList<(ITypeSymbol Type, string Reason)> Refusals { get; init; }

    /// <summary>Whether its subtypes are so seldom behind it that what they may refuse gets no warning.</summary>
    public required bool IsQuiet { get; init; }

    /// <summary>The type that its formatter is named after.</summary>
    public required ITypeSymbol Owner { get; init; }

    /// <summary>Tells it from other plans of the same owner. Empty if it is that type's own plan.</summary>
    public required string Variant { get; init; }
}

/// <summary>A class or a collection that has values of its own, which keep their bytes, and subtypes too.</summary>
internal sealed class OpenPlan(TypePlan exact, FoundPlan subtypes)
    : TypePlan(exact.Type, [new("", exact.Type, Plan: exact), new("", exact.Type, Plan: subtypes)], [])
{
    public TypePlan Exact { get; } = exact;

    public FoundPlan Subtypes { get; } = subtypes;

    /// <summary>Whether it is for <see cref="object"/>, behind which there may also be collections of the same.</summary>
    public bool IsAnything => Subtypes.Variant == FoundSubtypes.Shippable;
}

/// <summary>The draft of an interface or an abstract class without a list. It ships if any candidate does.</summary>
internal sealed class ChoiceDraft(ITypeSymbol type, IReadOnlyList<Candidate> candidates) : TypePlan(type, [], [])
{
    public IReadOnlyList<Candidate> Candidates { get; } = candidates;
}
