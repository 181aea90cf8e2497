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

    /// <summary>The failures that set a row aside, those of the nearest <c>SkipFailedRows</c> first.</summary>
    public SkipRule[] Skips { get; init; } = [];

    public SkipRule? RuleFor(Exception exception) => Array.Find(Skips, rule => rule.Catches(exception));
}
