using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Decides how each type ships, once for a compilation. The generator and the analyzers both ask here, so they agree.</summary>
internal sealed class ShippingRules
{
    private const int DeepestTypeName = 64;

    private static readonly ConditionalWeakTable<Compilation, ShippingRules> Instances = new();

    private readonly ConcurrentDictionary<string, TypePlan> _byName = new();
    private readonly ConcurrentDictionary<ITypeSymbol, TypePlan> _bySymbol = new(SymbolEqualityComparer.Default);

    private ShippingRules(Compilation compilation)
    {
        Compilation = compilation;
        Imports = new ImportPlanner(compilation);
        Origins = new TypeOrigins(compilation);
    }

    public Compilation Compilation { get; }

    public ImportPlanner Imports { get; }

    public TypeOrigins Origins { get; }

    public static ShippingRules For(Compilation compilation) => Instances.GetValue(compilation, key => new ShippingRules(key));

    public TypePlan Follow(Edge edge) => edge.Plan ?? PlanFor(edge.Type);

    public TypePlan PlanFor(ITypeSymbol type) =>
        _bySymbol.TryGetValue(type, out var plan) ? plan : _bySymbol.GetOrAdd(type, PlanByName(type));

    // The compiler searches all its references before it answers, so the plainest case is answered here.
    public bool IsAccessible(ISymbol symbol, ISymbol? within = null, ITypeSymbol? through = null) =>
        symbol is INamedTypeSymbol { DeclaredAccessibility: Accessibility.Public, Arity: 0, ContainingType: null }
        || Compilation.IsSymbolAccessibleWithin(symbol, within ?? Compilation.Assembly, through);

    // Types that differ only in tuple names share a plan. A name says too little about a type parameter or a file-local type for that.
    private TypePlan PlanByName(ITypeSymbol type) =>
        type.Parts().Any(part => part is ITypeParameterSymbol or INamedTypeSymbol { IsFileLocal: true } or { IsAnonymousType: true })
            ? Plan(type)
            : _byName.GetOrAdd(TypeNamer.Key(type), _ => Plan(type));

    private TypePlan Plan(ITypeSymbol type)
    {
        if (type.Parts().Skip(DeepestTypeName).Any() && !type.IsTupleType)
        {
            return new RefusedPlan(type.OriginalDefinition, new(FaultKind.CannotShip,
                "holds itself with ever longer type arguments", "Declare the recursive member with the type's own type arguments."));
        }

        if ((CustomFormatters.ForType(type, this) ?? BuiltInTypes.Plan(type, this) ?? RefusedTypes.Plan(type, this)) is { } plan)
            return plan;

        var named = (INamedTypeSymbol)type;
        return PublishedTypes.Plan(named, this) ?? UnionPlanner.Plan(named, this) ?? ObjectPlanner.Plan(named, this);
    }
}
