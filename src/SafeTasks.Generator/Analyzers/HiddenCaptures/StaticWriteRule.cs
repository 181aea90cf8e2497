using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Statics;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE103: what a task writes to a static stays on its worker.</summary>
internal sealed class StaticWriteRule : IWorkerRule
{
    public const string Id = "SAFE103";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task changes a static",
        "{0} changes the static '{1}'{2}{3}.{4} Only that worker sees the change, and a retry makes it twice. "
        + "Return the value or count with a TaskContext counter, "
        + "or mark the static [WorkerLocal] if each worker is meant to have its own.");

    public IEnumerable<Finding> Find(WorkerCode code) => Causes.Find(
        code.StaticFaults.Where(fault => fault.Kind == StaticFaultKind.Written),
        fault => fault.Partner is { } reader ? $", which '{CallChain.NameOf(reader)}' reads" : "");
}
