using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Analyzers.Flow.Library;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE103: what a task writes to a static stays on its worker.</summary>
internal sealed class StaticWriteRule : IWorkerRule
{
    public const string Id = "SAFE103";

    public DiagnosticDescriptor Descriptor { get; } = Rule.Error(
        Id,
        "A task changes a static",
        "{0} changes {3}the static '{1}'{2}. Only that worker sees the change, and a retry makes it twice. "
        + "Return the value or count with a TaskContext counter, "
        + "or mark the static [WorkerLocal] if each worker is meant to have its own.");

    public static IEnumerable<Effect> WritesOf(WorkerCode code) =>
        code.Effects(EffectKind.Write).Where(write => write is { Target.IsStatic: true, IsLazyInitialization: false });

    // A per-thread static already says that its value is not shared.
    public IEnumerable<Finding> Find(WorkerCode code) =>
        from write in WritesOf(code)
        let target = write.Target!
        where !target.Root.IsPerThread()
        let part = target.Path.IsEmpty ? "" : "the contents of "
        select new Finding(write, CallChain.NameOf(target.Root)) { Detail = part, Symbol = target.Root };
}
