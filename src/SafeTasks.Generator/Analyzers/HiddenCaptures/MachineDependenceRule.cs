using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE106: the result would depend on which worker got the row.</summary>
internal sealed class MachineDependenceRule : IWorkerRule
{
    public const string Id = "SAFE106";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Warning(
        Id, "A task's result depends on the machine", "{0} uses {1}{2}, which differs from worker to worker. {3}.");

    public IEnumerable<Finding> Find(WorkerCode code) => code.Summary.Effects
        .Where(use => use.Kind is EffectKind.DependOnMachine or EffectKind.ReturnHash
            || (use.Kind == EffectKind.ReadEnvironment && code.IsTask))
        .GroupBy(use => use.Site, (_, uses) => uses.First())
        .GroupBy(use => (Describe(use.Subject!), (object?)use.Via?.Last ?? use.Site), (_, uses) => uses.First())
        .Select(use => new Finding(use, Describe(use.Subject!)) { Detail = Remedy(use) });

    private static string Describe(ISymbol subject) => subject is ITypeSymbol type
        ? $"'{type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}.GetHashCode'"
        : $"'{subject.ContainingType.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}.{subject.Name}'";

    private static string Remedy(Effect use) => use switch
    {
        { Kind: EffectKind.ReadEnvironment } =>
            "Pass the driver's value as a [Capture] parameter, or read the worker's in a resource factory",
        { Subject: var subject } when subject is ITypeSymbol || subject!.VariesBy(Variation.Process) =>
            "Use a stable hash of the value's bytes, such as XxHash3 or SHA256",
        _ => "Use UTC, or pass a DateTimeOffset or the time zone's id as a [Capture] parameter",
    };
}
