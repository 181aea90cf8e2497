namespace SafeTasks.Generator.State;

internal enum FaultKind
{
    /// <summary>A type parameter or a type that does not bind: nothing to report here.</summary>
    Unknown,
    CannotShip,
    LosesState,
    OpenHierarchy,

    /// <summary>Most values ship. The others are refused when they are written, or may answer otherwise on a worker.</summary>
    MayBeRefused,
    ShipsHiddenMember,
    HoldsObject,
}

/// <summary>The change that a code fix can offer.</summary>
internal enum Remedy
{
    None,
    Resource,
    IgnoreMember,
    Partial,
}

/// <summary>Why a type does not ship, or may not ship whole.</summary>
/// <param name="Kind">Picks the diagnostic.</param>
/// <param name="Problem">Continues the sentence "it …".</param>
/// <param name="Advice">A sentence on what to do.</param>
/// <param name="Remedy">The same for a code fix.</param>
/// <param name="Member">The member at fault, if it is not the type as a whole.</param>
internal sealed record Fault(FaultKind Kind, string Problem, string Advice, Remedy Remedy = Remedy.None, StateMember? Member = null)
{
    public bool IsError => Kind is FaultKind.CannotShip or FaultKind.LosesState or FaultKind.OpenHierarchy;

    public static Fault Loss(string problem, string advice, StateMember? member = null) =>
        new(FaultKind.LosesState, problem, advice, Member: member);

    public static Fault Doubt(string problem, string advice, StateMember? member = null) =>
        new(FaultKind.MayBeRefused, problem, advice, Member: member);
}
