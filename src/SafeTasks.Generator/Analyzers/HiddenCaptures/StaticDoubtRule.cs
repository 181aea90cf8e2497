using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Flow.Statics;
using SafeTasks.Generator.Symbols;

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
        return Causes.Find(code.StaticFaults.Where(fault => !errors.Exists(error => Overlap(error, fault))), Explain);
    }

    private static string Explain(StaticFault fault) => fault switch
    {
        { Partner: { } writer } => $"'{CallChain.NameOf(writer)}' changes it, but only in the process that calls it",
        { Use.IsRead: true } => "Another project can change it, but only in its own process",
        { Use.Change: Change.Doubtful } => "It looks like a cache, but what it holds may depend on the rows that came before",
        _ => "It looks like a shared empty object, but the task may change it",
    };

    private static bool Overlap(StaticFault one, StaticFault other) => one.Use.Site == other.Use.Site || one.Static.IsSameAs(other.Static);
}
