using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Layouts;

/// <summary>
/// The rules by which a released version laid out its values, frozen so that what it stored still opens. Each version overrides what
/// the next one decides otherwise, so a change to a rule adds the old one to the newest of them.
/// </summary>
internal abstract class ReleasedRules : ShippingRules
{
    private static readonly ConditionalWeakTable<ShippingRules, ReleasedRules[]> Instances = new();

    private readonly ConcurrentDictionary<TypePlan, bool> _differsItself = new();

    // By the set that all plans of one cycle share, so that an entity graph is searched once for all its tasks.
    private readonly ConcurrentDictionary<HashSet<TypePlan>, bool> _anyDiffers = new();
    private readonly ShippingRules _current;

    protected ReleasedRules(ShippingRules current, TypeOrigins origins)
        : base(current.Compilation, origins, current) => _current = current;

    public abstract override string Version { get; }

    /// <summary>Newest first.</summary>
    public static IReadOnlyList<ReleasedRules> Before(ShippingRules current) => Instances.GetValue(current, _ =>
    {
        var second = new Release02(current);
        return [second, new Release01(current, second)];
    });

    /// <summary>A type that is laid out as it is now, with all that it holds, has the current plan, and so its formatter.</summary>
    public override TypePlan Follow(Edge edge)
    {
        var now = _current.Follow(edge);
        return edge.Plan ?? (Differs(now) ? OwnPlanFor(edge.Type) : now);
    }

    public bool Differs(TypePlan now) => DiffersItself(now)
        || (now.Edges.Count > 0 && _anyDiffers.GetOrAdd(_current.Identity.ReachedFrom(now), reached => reached.Any(DiffersItself)));

    /// <summary>The static instances that its bytes may name, and the current rules do not. No fingerprint shows that.</summary>
    public IEnumerable<StaticInstance> LostInstancesOf(ObjectPlan now) =>
        InstancesOf((INamedTypeSymbol)now.Type).Where(then => now.Instances.All(instance => instance.WireName != then.WireName));

    protected override TypePlan? PlanPublished(INamedTypeSymbol type)
    {
        foreach (var attribute in type.ContainingAssembly?.GetAttributes() ?? [])
        {
            if (attribute.AttributeClass.Is(KnownTypes.PublishedLayout)
                && attribute.ConstructorArguments is [{ Value: ITypeSymbol published }, var version, var formatter, var shape]
                && published.IsSameAs(type) && Version.Equals(version.Value))
            {
                return PublishedTypes.Plan(type, formatter.Value, shape.Value, this) ?? base.PlanPublished(type);
            }
        }

        return base.PlanPublished(type);
    }

    /// <summary>All that the plan puts on the wire, down to the names of other types.</summary>
    private static string Outline(TypePlan plan)
    {
        var own = plan switch
        {
            ObjectPlan members =>
                members.IsMap + string.Concat(members.Written.Select(member => (member.Key, member.WireName, member.State.FieldName))),
            UnionPlan union => string.Join(" ", union.Cases.Select(@case => @case.Key)),
            BuiltInPlan builtIn => builtIn.WireName + builtIn.Formatter.GetArguments().OfType<ITypeSymbol>().FirstOrDefault()?.Name,
            _ => "refused",
        };
        return $"{own}({string.Join(", ", plan.Edges.Select(edge => edge.Plan is { } inner ? Outline(inner) : TypeNames.Key(edge.Type)))})";
    }

    private bool DiffersItself(TypePlan now) => _differsItself.GetOrAdd(now, _ =>
    {
        if (now is FoundPlan { Variant: "" or FoundSubtypes.UnionCases or FoundSubtypes.Shippable })
            return true;
        if (now.Type is not INamedTypeSymbol type || _current.Origins.IsFramework(type) || now != _current.ExactPlanFor(type))
            return false;
        if (now is ObjectPlan members && LostInstancesOf(members).Any())
            return true;
        return !IsPlain(now) && Outline(now) != Outline(OwnPlanFor(type));
    });

    // Every version has laid out alike the project's own types whose members all simply ship, so those are planned once.
    private bool IsPlain(TypePlan now) => now is ObjectPlan { Construction: not Construction.None } members
        && members.Members.All(member => member is { Disposition: Disposition.Ships, State.IsInSource: true })
        && now.Type.SelfAndBases().All(level => level.SpecialType != SpecialType.None || !Origins.IsForeign(level))
        && members.Placement.StandIns.Types.Count == 0 && new MemberRules((INamedTypeSymbol)now.Type, this) is var then
        && members.Members.All(member => then.Settle(member.State) is { Disposition: Disposition.Ships });
}
