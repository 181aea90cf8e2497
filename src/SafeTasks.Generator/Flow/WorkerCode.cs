using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Statics;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>A task or resource factory, however it is written. Rules ask this, and never a parameter's attributes.</summary>
/// <param name="Title">How a message begins, such as "Task 'Score'".</param>
/// <param name="Method">The function whose parameters the summary speaks of.</param>
/// <param name="RoleOf">Where each of those parameters gets its value.</param>
/// <param name="Summary">What the function does.</param>
/// <param name="Facts">What is known of the rest of the compilation.</param>
/// <param name="CancellationToken">Ends the analysis.</param>
internal sealed record WorkerCode(
    string Title,
    IMethodSymbol Method,
    Func<IParameterSymbol, ParameterRole> RoleOf,
    Summary Summary,
    CompilationFacts Facts,
    CancellationToken CancellationToken)
{
    private List<StaticFault>? _staticFaults;
    private List<Effect>? _writesOfResources;

    /// <summary>False for a resource factory.</summary>
    public bool IsTask { get; init; } = true;

    /// <summary>The type in which the task is written.</summary>
    public INamedTypeSymbol Home { get; init; } = Method.ContainingType;

    public IReadOnlyList<StaticFault> StaticFaults => _staticFaults ??= Statics.StaticFaults.Of(this);

    /// <summary>The writes to statics that a worker makes beforehand, in the factories and constructors of the resources.</summary>
    public IReadOnlyList<Effect> WritesOfResources => _writesOfResources ??=
    [
        .. MakersOfResources().SelectMany(maker => Facts.Summaries.Of(maker, CancellationToken).DistinctEffects)
            .Where(effect => effect is { Kind: EffectKind.Write, Target.IsStatic: true }),
    ];

    public static WorkerCode Declared(IMethodSymbol method, CompilationFacts facts, CancellationToken cancellationToken)
    {
        var isTask = method.IsTask();
        var title = $"{(isTask ? "Task" : "Resource factory")} '{method.Name}'";
        var summary = facts.Summaries.WalkerFor(method, cancellationToken).Summarize(facts.Source.BodiesOf(method, cancellationToken));
        return new(title, method, ParameterRoles.GetRole, summary, facts, cancellationToken) { IsTask = isTask };
    }

    public bool Has(ParameterRole role) => Method.Parameters.Any(parameter => RoleOf(parameter) == role);

    public IEnumerable<Effect> Effects(EffectKind kind) => Summary.Effects.Where(effect => effect.Kind == kind);

    /// <summary>The effects on parameters that have the role.</summary>
    public IEnumerable<Effect> Effects(EffectKind kind, ParameterRole role) =>
        Effects(kind).Where(effect => effect.Target?.Root is IParameterSymbol parameter && RoleOf(parameter) == role);

    // A container fills a constructor's parameters with further services.
    private HashSet<ISymbol> MakersOfResources()
    {
        var makers = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var needed = new Queue<IParameterSymbol>(Method.Parameters.Where(parameter => RoleOf(parameter) == ParameterRole.Resource));
        while (needed.Count > 0)
        {
            var resource = needed.Dequeue();
            IEnumerable<IMethodSymbol> found = FactoryResolver.Resolve(resource, Facts.Source.Compilation) is { } factory
                ? [factory.OriginalDefinition]
                : Facts.Source.Dispatch.ClassesOf(resource.Type).SelectMany(type => type.InstanceConstructors);
            foreach (var maker in found.Where(maker => Facts.Source.HasBody(maker) && makers.Add(maker)))
            {
                foreach (var parameter in maker.Parameters.Where(parameter => parameter.GetRole() != ParameterRole.Capture))
                    needed.Enqueue(parameter);
            }
        }

        return makers;
    }
}
