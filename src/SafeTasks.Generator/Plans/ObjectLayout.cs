using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Plans;

/// <summary>Which members of an object have a place on the wire, and where. It is all that stored bytes depend on.</summary>
/// <param name="Type">The class or struct.</param>
/// <param name="Members">Those with a place come first, in its order.</param>
/// <param name="IsMap">Whether they are written by name.</param>
/// <param name="Placement">Where the formatter goes.</param>
/// <param name="Faults">What is wrong with the type's state or its keys.</param>
internal sealed record ObjectLayout(
    INamedTypeSymbol Type, IReadOnlyList<MemberPlan> Members, bool IsMap, Placement Placement, IReadOnlyList<Fault> Faults)
{
    public List<StateMember> Written { get; } = [.. Members.Where(member => member.Edge is not null).Select(member => member.State)];

    public List<StateMember> Missing { get; } = [.. Members.Where(member => member.IsMissing).Select(member => member.State)];

    /// <summary>The layout of the members that <paramref name="decide"/> has a plan for.</summary>
    public static ObjectLayout Of(INamedTypeSymbol type, Func<StateMember, MemberPlan?> decide, bool isOwnCase, ShippingRules rules)
    {
        var state = rules.StateOf(type);
        var levels = state.Levels.Select(level => level.Select(decide).OfType<MemberPlan>().ToList()).ToList();
        var decided = levels.SelectMany(level => level).ToList();
        var surrogates = Restorations.SurrogatesOf(type, decided, rules).Select(property => MemberRules.Shipped(property, rules));
        var (written, isMap, keyFaults) = MemberKeys.Assign(type, [.. levels, [.. surrogates]], rules.Origins);

        var unwritten = decided.FindAll(member => member.Edge is null);
        var madeEmpty = unwritten.Where(member => !member.State.IsInSource && EmptyCollections.Of(member.State.Type) is not null);
        var callsOwnCode = unwritten.Exists(member => member.IsMissing) && Restorations.AreLeftToMessagePack(type);
        var placement = Placement.Of(type, written.Concat(madeEmpty).Select(member => member.State.Type), rules, isOwnCase, callsOwnCode);
        return new(type, [.. written, .. unwritten], isMap, placement, [.. state.Faults, .. keyFaults, .. OwnLayouts.Doubts(type, rules)]);
    }
}
