using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.ResourceUse;

/// <summary>SAFE302: one connection would do for the whole partition.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class PerRowConnectionAnalyzer() : WorkerCodeAnalyzer(Descriptor)
{
    public const string Id = "SAFE302";

    private static readonly DiagnosticDescriptor Descriptor = Rule.Warning(
        Id,
        "A connection is made for every row",
        "{0} makes a new '{1}' for every row{2}. Take it as a [Resource] parameter, and it is made once for each partition.");

    protected override IEnumerable<Finding> Find(WorkerCode code)
    {
        if (!code.Method.IsTask())
            return [];

        var runsPerRow = code.Method.Parameters.Any(parameter => parameter.GetRole() == ParameterRole.Input);
        return (runsPerRow ? code.Effects(EffectKind.Connect) : code.Effects(EffectKind.Connect, ParameterRole.Partition))
            .GroupBy(connect => connect.Site, (_, connects) => connects.First())
            .Select(connect => new Finding(connect, connect.Subject!.Name));
    }
}
