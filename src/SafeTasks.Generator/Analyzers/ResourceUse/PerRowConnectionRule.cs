using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.ResourceUse;

/// <summary>SAFE302: one connection would do for the whole partition.</summary>
internal sealed class PerRowConnectionRule : IWorkerRule
{
    public const string Id = "SAFE302";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Warning(
        Id,
        "A connection is made for every row",
        "{0} makes a new '{1}' for every row{2}. Take it as a [Resource] parameter, and it is made once for each partition.");

    public IEnumerable<Finding> Find(WorkerCode code)
    {
        if (!code.IsTask)
            return [];

        var runsPerRow = code.Has(ParameterRole.Input);
        return (runsPerRow ? code.Effects(EffectKind.Connect) : code.Effects(EffectKind.Connect, ParameterRole.Partition))
            .GroupBy(connect => connect.Site, (_, connects) => connects.First())
            .Select(connect => new Finding(connect, connect.Subject!.Name));
    }
}
