using SafeTasks.CompilerServices;
using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>An operator with its task. <paramref name="Pairs"/> is the row type for <c>ReduceByKey</c>.</summary>
internal sealed record PlanStage(Operator Operator, TaskDefinition Task, EncodedClosure? Closure, RowType? Pairs = null)
{
    /// <summary>For <c>AggregateAsync</c>: the first total, encoded as one of the task's output rows.</summary>
    public byte[]? Seed { get; init; }

    /// <summary>For <c>TakeAsync</c>: how many rows the stage gives before its partition stops.</summary>
    public int? Limit { get; init; }
}
