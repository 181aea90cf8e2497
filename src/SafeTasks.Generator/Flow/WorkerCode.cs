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

    /// <summary>False for a resource factory.</summary>
    public bool IsTask { get; init; } = true;

    /// <summary>The type in which the task is written.</summary>
    public INamedTypeSymbol Home { get; init; } = Method.ContainingType;

    public IReadOnlyList<StaticFault> StaticFaults => _staticFaults ??= Statics.StaticFaults.Of(this);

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
}
