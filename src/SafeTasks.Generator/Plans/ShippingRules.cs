using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Decides how each type ships, once for a compilation. The generator and the analyzers both ask here, so they agree.</summary>
internal sealed class ShippingRules
{
    private const int DeepestTypeName = 64;

    private static readonly ConditionalWeakTable<Compilation, ShippingRules> Instances = new();

    private readonly PlanCache _plans;
    private readonly PlanCache _drafts;
    private readonly Lazy<ShippingRules> _former;

    private ShippingRules(Compilation compilation, ShippingRules? current)
    {
        Compilation = compilation;
        Current = current ?? this;
        Imports = current?.Imports ?? new ImportPlanner(compilation);
        Origins = current?.Origins ?? new TypeOrigins(compilation);
        WholeTypes = current?.WholeTypes ?? new WholeTypes(compilation);
        Identity = current?.Identity ?? new IdentityRules(this);
        _former = new(() => IsFormer ? this : new ShippingRules(compilation, this));
        _drafts = new(type => Plan(type, isDraft: true));
        _plans = new(IsFormer ? PlanAsFormerly : type => DraftFor(type) is { IsDraft: false } whole ? whole : Plan(type, isDraft: false));
    }

    public Compilation Compilation { get; }

    public ImportPlanner Imports { get; }

    public TypeOrigins Origins { get; }

    public WholeTypes WholeTypes { get; }

    public IdentityRules Identity { get; }

    /// <summary>The rules by which values are written.</summary>
    public ShippingRules Current { get; }

    /// <summary>The rules by which SafeTasks 0.1 wrote them. Types that it laid out as now have the current plans there.</summary>
    public ShippingRules Former => _former.Value;

    public bool IsFormer => Current != this;

    public static ShippingRules For(Compilation compilation) => Instances.GetValue(compilation, key => new ShippingRules(key, null));

    /// <summary>The rules that made the plan.</summary>
    public ShippingRules Of(GeneratedPlan plan) => plan.Site.IsFormer ? Former : Current;

    public TypePlan Follow(Edge edge) => edge.Plan ?? (edge.IsFormer ? Former : Current).PlanFor(edge.Type);

    public TypePlan FollowDraft(Edge edge) => edge.Plan ?? DraftFor(edge.Type);

    public TypePlan PlanFor(ITypeSymbol type) => _plans.For(type);

    /// <summary>
    /// The plan without the members that may be set aside if they cannot ship. Whether one can is judged by drafts alone,
    /// so planning a type never waits for the plan of another, or for its own.
    /// </summary>
    public TypePlan DraftFor(ITypeSymbol type) => _drafts.For(type);

    /// <summary>Whether SafeTasks 0.1 may have laid out the plan, or one inside it, otherwise.</summary>
    public bool DiffersFromFormer(TypePlan plan) =>
        plan.DiffersFromFormer || (plan.Edges.Count > 0 && Identity.ReachedFrom(plan).Any(inner => inner.DiffersFromFormer));

    // The compiler searches all its references before it answers, so the plainest case is answered here.
    public bool IsAccessible(ISymbol symbol, ISymbol? within = null, ITypeSymbol? through = null) =>
        symbol is INamedTypeSymbol { DeclaredAccessibility: Accessibility.Public, Arity: 0, ContainingType: null }
        || Compilation.IsSymbolAccessibleWithin(symbol, within ?? Compilation.Assembly, through);

    private TypePlan PlanAsFormerly(ITypeSymbol type)
    {
        var now = Current.PlanFor(type);
        return DiffersFromFormer(now) ? Plan(type, isDraft: false).LeadingToFormerPlans() : now;
    }

    private TypePlan Plan(ITypeSymbol type, bool isDraft)
    {
        if (type.Parts().Skip(DeepestTypeName).Any() && !type.IsTupleType)
        {
            return new RefusedPlan(type.OriginalDefinition, new(FaultKind.CannotShip, "holds itself with ever longer type arguments",
                Origins.Advice(type, "Declare the recursive member with the type's own type arguments.")));
        }

        if ((CustomFormatters.ForType(type, this) ?? PlanBuiltIn(type) ?? RefusedTypes.Plan(type, this)) is { } plan)
            return plan;

        var named = (INamedTypeSymbol)type;
        return PublishedTypes.Plan(named, this)
            ?? UnionPlanner.Plan(named, this, isDraft)
            ?? ObjectPlanner.Plan(named, this, isDraft: isDraft);
    }

    // SafeTasks 0.1 knew no library's types, and took such a class for any other.
    private TypePlan? PlanBuiltIn(ITypeSymbol type)
    {
        var plan = BuiltInTypes.Plan(type, this);
        if (plan is null || type is not { TypeKind: TypeKind.Class or TypeKind.Struct, IsAbstract: false } || Origins.IsFramework(type))
            return plan;

        plan.DiffersFromFormer = true;
        return IsFormer ? null : plan;
    }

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
                : _byName.GetOrAdd(TypeNames.Key(type), _ => plan(type));
    }
}
