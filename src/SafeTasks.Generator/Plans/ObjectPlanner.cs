using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans a class, struct or record: what becomes of each member, and how an object is made from those that ship.</summary>
internal static class ObjectPlanner
{
    /// <param name="type">The type.</param>
    /// <param name="rules">The rules of its compilation.</param>
    /// <param name="isOwnCase">Whether the plan is for the members of a class that is also a union.</param>
    public static ObjectPlan Plan(INamedTypeSymbol type, ShippingRules rules, bool isOwnCase = false)
    {
        var instances = rules.InstancesOf(type);
        var isEnumeration = !isOwnCase && StaticInstances.IsEnumeration(type, instances);
        if (isEnumeration && type.IsAbstract)
            return Enumerations.ByNameAlone(type, instances, rules);

        var state = rules.StateOf(type);
        var decider = new MemberRules(type, rules);
        var layout = ObjectLayout.Of(type, member => decider.Settle(member) ?? decider.Judge(member), isOwnCase, rules);
        var (construction, constructor) = Constructors.Choose(layout, rules);
        var restoration = Restorations.Of(layout, construction, rules);
        var leftBehind = new LeftBehindMembers(layout, construction, constructor, restoration, rules);
        var (members, renewal) = StoredHashes.Plan(type, [.. layout.Members.Select(leftBehind.Complete)], rules);

        var repeated = Constructors.DoubtOf(construction, constructor, layout, rules);
        List<Fault> faults = [.. layout.Faults, .. members.Select(member => member.Fault).Append(repeated).OfType<Fault>()];
        if (isEnumeration && !Enumerations.CanShipState(members, faults, rules))
            return Enumerations.ByNameAlone(type, instances, rules);

        var (travel, doubt) = isEnumeration ? Enumerations.TravelOf(type, instances, members, rules) : default;
        var events = state.HiddenEvents.Select(hidden => new MemberPlan(hidden, Disposition.StaysBehind, "is hidden from serializers"));
        return new(type, layout.Placement, [.. members, .. events], isEnumeration ? new[] { doubt }.OfType<Fault>() : faults)
        {
            IsMap = layout.IsMap,
            Construction = construction,
            Constructor = constructor,
            Restoration = restoration,
            Renewal = renewal,
            Instances = instances,
            InstanceTravel = travel,
            CheckedLevels = state.CheckedLevels,
        };
    }

    /// <summary>Null if the plan depends on no other, and so is its own draft.</summary>
    public static DraftPlan? Draft(INamedTypeSymbol type, ShippingRules rules, bool isOwnCase = false)
    {
        if (!isOwnCase && StaticInstances.IsEnumeration(type, rules.InstancesOf(type)))
            return new(type, [], [], Placement.Of(type, [], rules));

        var decider = new MemberRules(type, rules);
        var members = type.IsAbstract ? [] : rules.StateOf(type).Members.Where(member => decider.Settle(member) is null).ToList();
        if (members.Count == 0)
            return null;

        var layout = ObjectLayout.Of(type, decider.Settle, isOwnCase, rules);
        return new(type, layout.Members.Select(member => member.Edge).OfType<Edge>(), layout.Faults, layout.Placement)
        {
            Tolerated = [.. members.Where(decider.IsTolerated).Select(member => MemberRules.Shipped(member, rules).Edge!)],
        };
    }

    /// <summary>A framework struct whose public fields are all of its state.</summary>
    public static ObjectPlan PlanFields(INamedTypeSymbol type, ShippingRules rules)
    {
        var members = InOrder(VisibleState.Read(type, rules), rules);
        return new(type, Placement.Of(type, [], rules), members, []);
    }

    /// <summary>Tuples and key-value pairs, which MessagePack-CSharp also writes as arrays of their items.</summary>
    public static ObjectPlan PlanTuple(INamedTypeSymbol type, ShippingRules rules)
    {
        var symbols = type.TypeArguments.Select((_, index) => type.GetMembers(NameOf(index))[0]);
        var items = symbols.Select((symbol, index) => new StateMember(symbol, type, type.TypeArguments[index], FieldName: null)
        {
            DeclaredType = type.TypeParameters[index],
            HasPlainGetter = true,
        }).ToList();
        return new(type, Placement.Of(type, [], rules), InOrder(items, rules), [])
        {
            Construction = Construction.Tuple,
            Constructor = new(type.InstanceConstructors.First(candidate => candidate.Parameters.Length == type.Arity), items),
        };

        string NameOf(int index) => (type.Name, index) switch
        {
            ("KeyValuePair", 0) => "Key",
            ("KeyValuePair", _) => "Value",
            (_, 7) => "Rest",
            _ => "Item" + (index + 1).ToString(CultureInfo.InvariantCulture),
        };
    }

    private static List<MemberPlan> InOrder(IEnumerable<StateMember> members, ShippingRules rules) =>
        [.. members.Select((member, index) => MemberRules.Shipped(member, rules) with { Key = index, WireName = member.Name })];
}
