using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Analyzers.Flow.Statics;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE107: the analysis cannot tell whether a static carries anything.</summary>
internal sealed class StaticDoubtRule : IWorkerRule
{
    public const string Id = "SAFE107";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Suggestion(
        Id,
        "A static may differ from worker to worker",
        "{0} uses the static '{1}'{2}. {3}.{4} Mark the static [WorkerLocal] if each worker may have its own.");

    public IEnumerable<Finding> Find(WorkerCode code)
    {
        var errors = code.StaticFaults.Where(fault => fault.Kind != StaticFaultKind.Doubtful).ToList();
        return Causes.Find(
            code.StaticFaults.Where(fault => !errors.Exists(error => Overlap(error, fault))),
            fault => fault.Partner is { } writer
                ? $"If the driver calls '{CallChain.NameOf(writer)}', which changes it, no worker will see that"
                : "It looks like a cache, but what it holds may depend on the rows that came before");
    }

    private static bool Overlap(StaticFault one, StaticFault other) => one.Use.Site == other.Use.Site || one.Static.IsSameAs(other.Static);
}
