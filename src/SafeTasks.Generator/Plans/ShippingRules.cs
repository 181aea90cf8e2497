using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Decides how each type ships, once for a compilation. The generator and the analyzers both ask here, so they agree. What is virtual
/// here, a released version decided otherwise.
/// </summary>
internal class ShippingRules : StateRules
{
    /// <summary>The <see cref="Version"/> of the rules that SafeTasks.Hangfire has for the arguments of plain jobs.</summary>
    public const string ForJobs = "Job";

    private const int DeepestTypeName = 64;

    private static readonly ConditionalWeakTable<Compilation, ShippingRules> Instances = new();

    private readonly PlanCache _plans;
    private readonly PlanCache _drafts;
    private readonly Lazy<FoundSubtypes> _subtypes;
    private readonly ConcurrentDictionary<TypePlan, TypePlan[]> _followed = new();

    protected ShippingRules(Compilation compilation, TypeOrigins origins, ShippingRules? shared)
        : base(compilation, origins, shared)
    {
        Identity = new(this);
        Shapes = new(this);
        _subtypes = new(() => new(this));
        _plans = new(type => PlanWhole(type) ?? PlanParts((INamedTypeSymbol)type));
        _drafts = new(type => (PlanWhole(type) is null ? UnionPlanner.Draft((INamedTypeSymbol)type, this) : null) ?? OwnPlanFor(type));
    }

    public IdentityRules Identity { get; }

    public ShapeBuilder Shapes { get; }

    /// <summary>The plans from which a search is known to find nothing, so that a model is walked once for all its tasks.</summary>
    public ConcurrentDictionary<(TypePlan Plan, FaultSearch Search), bool> Sound { get; } = new();

    /// <summary>The released version whose rules these are. Null for those by which values are written.</summary>
    public virtual string? Version => null;

    /// <summary>Null under rules by which a subtype ships only if it is listed.</summary>
    public FoundSubtypes? Subtypes => Version is null ? _subtypes.Value : null;

    public static ShippingRules For(Compilation compilation) => Instances.GetValue(compilation, key => new(key, new(key), shared: null));

    /// <summary>The plan of any value that is declared with the type.</summary>
    public TypePlan PlanFor(ITypeSymbol type) => Follow(new("", type));

    /// <summary>The same without the found subtypes of a type that has values of its own.</summary>
    public TypePlan ExactPlanFor(ITypeSymbol type) => Follow(new("", type) { IsExact = true });

    public virtual TypePlan Follow(Edge edge) => edge switch
    {
        { Plan: { } given } => given,
        _ when edge.IsExact || Subtypes is null => OwnPlanFor(edge.Type),
        _ when LanguageUnions.Behind(edge) is { } union => Subtypes.CasesOf(union),
        _ => HoldsAnything(edge) ? Subtypes.Anything : Subtypes.Around(OwnPlanFor(edge.Type), edge.Home),
    };

    /// <summary>The plans that a plan's edges lead to, in their order.</summary>
    public TypePlan[] FollowAll(TypePlan plan) => plan.Edges.Count == 0 ? []
        : _followed.TryGetValue(plan, out var known) ? known : _followed[plan] = [.. plan.Edges.Select(Follow)];

    /// <summary>
    /// The plan without the members that may stay behind if they cannot ship. Whether one can is judged by drafts alone, so planning a
    /// type never waits for the plan of another, or for its own.
    /// </summary>
    public virtual TypePlan DraftFor(ITypeSymbol type) => _drafts.For(type);

    public TypePlan FollowDraft(Edge edge) => edge.Plan ?? (Subtypes is not null && LanguageUnions.Behind(edge) is { } union
        ? new DraftPlan(edge.Type, [], [], Placement.Of(union, [], this))
        : Subtypes is not null && HoldsAnything(edge) ? Subtypes.PlainValues : DraftFor(edge.Type));

    /// <summary>The plan of a member that is there to be locked, or null.</summary>
    public virtual MemberPlan? PlanLock(StateMember member, INamedTypeSymbol type) => Locks.Plan(member, type, Code);

    /// <summary>Whether a member must not be stored at all, whatever it holds.</summary>
    public virtual bool Withholds(StateMember member, INamedTypeSymbol type) => false;

    /// <summary>The constructor that gives withheld members their values, if they need one.</summary>
    public virtual ConstructorCall? ConstructorForWithheld(INamedTypeSymbol type) => null;

    /// <summary>Whether a member that nobody here can edit is refused as a value, where it cannot ship, rather than as a type.</summary>
    public virtual bool ToleratesForeignMembers => true;

    /// <summary>Whether a private type ships though no formatter can be nested beside it.</summary>
    public virtual bool ReachesPrivateTypes => true;

    /// <summary>Whether a hidden member stays behind if only some of its values would be refused.</summary>
    public virtual bool LeavesBehindInPart => true;

    /// <summary>The subtypes that a type lists for other serializers.</summary>
    public virtual SortedDictionary<int, INamedTypeSymbol> ListedSubtypesOf(INamedTypeSymbol type) => ListedSubtypes.Of(type);

    protected TypePlan OwnPlanFor(ITypeSymbol type) => _plans.For(type);

    protected virtual TypePlan? PlanBuiltIn(ITypeSymbol type) => BuiltInTypes.Plan(type, this) ?? OwnLayouts.Plan(type, this);

    protected virtual TypePlan? PlanPublished(INamedTypeSymbol type) =>
        PublishedTypes.Plan(type, this) is { } plan && Subtypes?.Outside.CallForOwnPlan(type) != true ? plan : null;

    /// <summary>The plan of a type that is not taken apart here.</summary>
    protected virtual TypePlan? PlanWhole(ITypeSymbol type)
    {
        if (type.Parts().Skip(DeepestTypeName).Any() && !type.IsTupleType)
        {
            return new RefusedPlan(type.OriginalDefinition, new(FaultKind.CannotShip, "holds itself with ever longer type arguments",
                Origins.Advice(type, "Declare the recursive member with the type's own type arguments.")));
        }

        return CustomFormatters.ForType(type, this) ?? PlanBuiltIn(type) ?? RefusedTypes.Plan(type, this)
            ?? PlanPublished((INamedTypeSymbol)type);
    }

    // A capture or a row that is itself an object has no step to it, and is refused. A user's formatter for object serves everywhere.
    private bool HoldsAnything(Edge edge) => edge.Step.Length > 0 && edge.Type.IsObject() && OwnPlanFor(edge.Type) is RefusedPlan;

    private TypePlan PlanParts(INamedTypeSymbol type) => UnionPlanner.Plan(type, this) ?? ObjectPlanner.Plan(type, this);

    private sealed class PlanCache(Func<ITypeSymbol, TypePlan> plan)
    {
        private readonly ConcurrentDictionary<string, TypePlan> _byName = new();
        private readonly ConcurrentDictionary<ITypeSymbol, TypePlan> _bySymbol = new(SymbolEqualityComparer.Default);

        public TypePlan For(ITypeSymbol type) =>
            _bySymbol.TryGetValue(type, out var known) ? known : _bySymbol.GetOrAdd(type, ByName(type));

        // Types that differ only in tuple names share a plan. A name says too little about a type parameter or a file-local type for that.
        private TypePlan ByName(ITypeSymbol type) =>
            type.Parts().Any(part => part is ITypeParameterSymbol or INamedTypeSymbol { IsFileLocal: true } or { IsAnonymousType: true })
                ? plan(type)
                : _byName.GetOrAdd(TypeNames.UniqueKey(type), _ => plan(type));
    }
}
