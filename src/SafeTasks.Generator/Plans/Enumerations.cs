using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Decides how an enumeration class's values travel: by name alone, unless their state can differ between processes.</summary>
internal static class Enumerations
{
    /// <summary>Its values travel by name, so what its members may hold is of no concern unless they cannot ship at all.</summary>
    public static bool CanShipState(IEnumerable<MemberPlan> members, List<Fault> faults, ShippingRules rules) =>
        faults.TrueForAll(fault => fault.Kind is FaultKind.MayBeRefused or FaultKind.ShipsHiddenMember)
        && members.All(member => member.Edge is null || TypeChecker.FindRiskInDraft(member.Edge, rules) is null);

    /// <summary>An enumeration class whose members cannot ship, and need not.</summary>
    public static ObjectPlan ByNameAlone(INamedTypeSymbol type, IReadOnlyList<StaticInstance> instances, ShippingRules rules)
    {
        var doubts = rules.StateOf(type).Members.Where(member => IsChanged(member, type, rules)).Take(1).Select(member => Fault.Doubt(
            $"can be changed, and the values of {type.Name} travel by name alone, so the task sees the worker's",
            "Capture what the task needs of it as a value of its own.", member));
        return new(type, Placement.Of(type, [], rules), [], doubts)
        {
            Construction = Construction.None,
            Instances = instances,
            InstanceTravel = InstanceTravel.ByName,
        };
    }

    public static (InstanceTravel, Fault?) TravelOf(
        INamedTypeSymbol type, IReadOnlyList<StaticInstance> instances, IReadOnlyList<MemberPlan> members, ShippingRules rules)
    {
        var shipped = members.Where(member => member.Disposition == Disposition.Ships).Select(member => member.State).ToList();
        var changed = shipped.Find(member => IsChanged(member, type, rules));
        var mayDiffer = changed is not null || !rules.Holders.OnlyBuildsValues(type);
        var isCompared = mayDiffer && !StaticInstances.HasEqualityOperator(type) && instances.Any(rules.Holders.IsCompared);
        var doubt = !isCompared ? null : Fault.Doubt(
            (changed is null ? "has static instances that are not built from constants alone" : "can be changed")
            + ". Where the worker's instance has another state, the task gets a copy, which is not == to it",
            "Compare a member that names the value" + (rules.Origins.IsForeign(type) ? "." : ", or give the class its own ==."),
            changed);
        var holdsCollection = shipped.Exists(member =>
            member.Type.IsOrInherits("System.Collections.Generic.ICollection") && member.Type.ContainingNamespace?.Name != "Immutable");
        var needsState = mayDiffer || holdsCollection || instances.Any(instance => instance.IsVariable);
        return (needsState ? InstanceTravel.WithState : InstanceTravel.ByName, doubt);
    }

    // A member that is only filled from the others, on first use, comes to the same on the worker.
    private static bool IsChanged(StateMember member, INamedTypeSymbol type, ShippingRules rules)
    {
        if (member.IsReadOnly || member.IsIgnored)
            return false;

        var code = rules.Code.Of(type);
        return code.StoresTo(member.Field).Any(found => code.AfterConstruction().Contains(found.In) && IsNew(found.Store.Value));

        bool IsNew(Value stored)
        {
            var from = code.Influences(stored);
            var isGiven = from.Exists(value => value.Owner is { IsOpenToCalls: true });
            var isConstant = from.TrueForAll(value => value.Kind is not (ValueKind.Load or ValueKind.Call));
            var isStepped = from.Exists(value => value.Member == member.Field)
                && code.Sources(stored).TrueForAll(value => value.Kind != ValueKind.Load);
            return isGiven || isConstant || isStepped;
        }
    }
}
