using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Decides which objects arrive as one however often they are reached, and which values can reach one twice at all.</summary>
internal sealed class IdentityRules(ShippingRules rules)
{
    private readonly ConcurrentDictionary<TypePlan, HashSet<TypePlan>> _reached = new();
    private readonly ConcurrentDictionary<TypePlan, (bool IsAlwaysTracked, string? Family)> _tracking = new();

    // By the set that all plans of one cycle share, so that a hierarchy is searched once for all its types.
    private readonly ConcurrentDictionary<HashSet<TypePlan>, bool> _mayCycle = new();

    public ObjectIdentity Of(ObjectPlan plan)
    {
        if (!plan.Type.IsReferenceType || plan.Construction is Construction.Tuple or Construction.None)
            return ObjectIdentity.None;

        var reached = ReachedFrom(plan);
        if (!reached.Contains(plan))
            return IsValue(plan) ? ObjectIdentity.Value : ObjectIdentity.Shared;

        // Immutable records cannot form a cycle, so bytes that claim one are damaged, and hashing it would never end.
        return _mayCycle.GetOrAdd(reached, _ => reached.Any(link => !IsRigid(link) && ReachedFrom(link).Contains(plan)))
            ? ObjectIdentity.Cyclic
            : ObjectIdentity.Shared;
    }

    /// <summary>Whether a subtype that is otherwise written twice keeps its identity here, where <c>==</c> compares references.</summary>
    public bool IsKeptBehind(UnionPlan union, Edge subtype) => !StaticInstances.HasEqualityOperator(union.Type)
        && rules.Follow(subtype) switch
        {
            ObjectPlan own => Of(own) == ObjectIdentity.Value,

            // Its library's formatter does not say what it does, except that it must track the objects of a cycle.
            BuiltInPlan { Type.IsReferenceType: true, WireType.Composite: { HasFields: true } published } =>
                StaticInstances.HasEqualityOperator(subtype.Type) && !HoldsItself(published),
            _ => false,
        };

    /// <summary>Whether values of these plans, taken together, can lead to one object twice.</summary>
    public bool MayRepeat(IEnumerable<TypePlan> roots)
    {
        var families = new HashSet<string>();
        var visits = new Dictionary<TypePlan, int>();
        return roots.Any(root => Visit(root, isRepeated: false));

        bool Visit(TypePlan plan, bool isRepeated)
        {
            if (plan is BuiltInPlan { WireName: WireType.Broadcast } || VacantPlans.IsVacant(plan))
                return false;
            if (!_tracking.TryGetValue(plan, out var tracking))
                _tracking[plan] = tracking = NeedsTracking(plan) ? (true, null) : (false, FamilyOf(plan));
            if (tracking.IsAlwaysTracked || (tracking.Family is { } family && (isRepeated || !families.Add(family))))
                return true;

            // A second visit finds whatever is inside twice, and so does a visit from a collection.
            var before = visits.TryGetValue(plan, out var count) ? count : 0;
            visits[plan] = isRepeated ? 2 : before + 1;
            var holdsMany = plan is BuiltInPlan { WireName: not WireType.Nullable };
            return before < 2 && rules.FollowAll(plan).Any(next => Visit(next, isRepeated || holdsMany));
        }
    }

    // The writer asks whether a subscriber ships too, and whether a collection of a base type is also reached as one of a subtype.
    private bool NeedsTracking(TypePlan plan) =>
        plan is OpenPlan { IsAnything: true }
            or BuiltInPlan { WireType.Composite.Kind: CompositeKind.Object or CompositeKind.Map or CompositeKind.Union }
        || plan.Type.SelfAndBases().Any(level => level.Is("System.Collections.ObjectModel.ObservableCollection"))
        || (plan is BuiltInPlan { Edges: [var item] } && rules.Follow(item) is UnionPlan or OpenPlan);

    /// <summary>The plans that the plan's edges lead to, directly or not.</summary>
    public HashSet<TypePlan> ReachedFrom(TypePlan start) => _reached.TryGetValue(start, out var known) ? known : Reach(start);

    private HashSet<TypePlan> Reach(TypePlan start)
    {
        var steps = new List<(TypePlan From, TypePlan To)>();
        var reached = Closure(start, from =>
        {
            var next = rules.FollowAll(from);
            steps.AddRange(next.Select(to => (from, to)));
            return next;
        });

        // Plans that lead to each other reach the same, so a hierarchy or an entity graph is walked once for all its types.
        if (reached.Contains(start))
        {
            var sources = steps.ToLookup(step => step.To, step => step.From);
            foreach (var peer in Closure(start, to => sources[to]))
                _reached.TryAdd(peer, reached);
        }

        return _reached.GetOrAdd(start, reached);
    }

    private static HashSet<TypePlan> Closure(TypePlan start, Func<TypePlan, IEnumerable<TypePlan>> next)
    {
        var found = new HashSet<TypePlan>();
        var waiting = new Stack<TypePlan>([start]);
        while (waiting.Count > 0)
        {
            foreach (var plan in next(waiting.Pop()).Where(found.Add))
                waiting.Push(plan);
        }

        return found;
    }

    // Only a comparison by reference tells one immutable object with value equality from two.
    private bool IsValue(ObjectPlan plan) => StaticInstances.HasEqualityOperator(plan.Type)
        && plan.Written.All(member => member.State.IsReadOnly || member.NewValue is not null)
        && !rules.ReferenceComparisons.Concern((INamedTypeSymbol)plan.Type);

    private static bool HoldsItself(Composite composite)
    {
        var members = new Composite(composite.Kind, composite.Label);
        members.Members.AddRange(composite.Members);
        return new Shape(members).Walk().Contains(composite);
    }

    private static bool IsRigid(TypePlan plan) => plan switch
    {
        UnionPlan or OpenPlan { IsAnything: false } => true,
        ObjectPlan { Construction: Construction.Tuple } or BuiltInPlan { WireName: WireType.Nullable } => true,
        ObjectPlan { Type: INamedTypeSymbol { IsRecord: true } record } members =>
            members.Written.All(member => member.State is { IsReadOnly: true, Parameter: not null })
            && record.InstanceConstructors.Count(constructor => constructor.DeclaredAccessibility == Accessibility.Public) == 1,
        _ => false,
    };

    /// <summary>Equal for plans that one object can stand behind. Null if no object of the plan is tracked.</summary>
    private string? FamilyOf(TypePlan plan) => plan switch
    {
        ObjectPlan members => Of(members) >= ObjectIdentity.Shared ? TypeNames.Key(plan.Type) : null,
        FoundPlan found when found.Edges.Any(edge => edge.Type is { TypeKind: TypeKind.Struct, IsReadOnly: false }) => "boxes",
        UnionPlan union => union.Edges.Any(edge => IsKeptBehind(union, edge)) ? "boxes" : null,
        BuiltInPlan { Everyday: { } everyday } => everyday.Family,
        BuiltInPlan { WireName: "Bytes" } => "items of byte",
        BuiltInPlan { WireName: "String" or "Uri" or "Version" or CustomFormatters.WireName } => null,
        BuiltInPlan { Type: INamedTypeSymbol { Name: "Memory" or "ReadOnlyMemory" or "ArraySegment", TypeArguments: [var item] } } =>
            "items of " + TypeNames.Key(item),
        BuiltInPlan { WireName: not "ImmutableArray", Type.IsReferenceType: false } or not BuiltInPlan => null,
        { Edges: [var item] } => item.Type is INamedTypeSymbol pair && pair.Is("System.Collections.Generic.KeyValuePair")
            ? "items of " + string.Join(", ", pair.TypeArguments.Select(TypeNames.Key))
            : "items of " + TypeNames.Key(item.Type),
        { Edges: [_, _] entry } => "items of " + string.Join(", ", entry.Select(edge => TypeNames.Key(edge.Type))),
        _ => TypeNames.Key(plan.Type),
    };
}
