using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Statics;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE102: a static that changes at run time is a capture that nobody declared.</summary>
internal sealed class StaticReadRule : IWorkerRule
{
    public const string Id = "SAFE102";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task reads a static that changes at run time",
        "{0} reads the static '{1}'{2}, which {3}.{4} A worker has its own copy and never sees that change. "
        + "Pass the value as a [Capture] parameter, or mark the static [WorkerLocal] if each worker is meant to have its own.");

    public IEnumerable<Finding> Find(WorkerCode code) =>
        Causes.Find(code.StaticFaults.Where(fault => fault.Kind == StaticFaultKind.Read), Explain);

    private static string Explain(StaticFault fault) => fault.Partner is { } writer
        ? $"'{CallChain.NameOf(writer)}' changes at run time"
        : "has no value until another project sets it";
}
