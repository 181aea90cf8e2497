using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>What an operator does with its task.</summary>
internal enum Operator
{
    Map,
    Filter,
    FlatMap,
    MapPartitions,
    Reduce,
    ReduceByKey,
    ForEach,
    ForEachPartition,
    Run,
    Aggregate,
}

/// <summary>Lets a worker that knows only a task's id build the stage for it, with the task's own type arguments.</summary>
internal interface IRunnableTask
{
    RowType? GetRowType(RowRole role);

    /// <summary>Null if the task does not have the shape that the operator needs.</summary>
    Stage? CreateStage(StageSetup setup);
}

/// <summary>A row type <c>(TKey, TValue)</c>, seen by a task that knows only <typeparamref name="TValue"/>.</summary>
internal interface IPairRowType<TValue>
{
    Stage CreateStage(StageSetup setup, OpenWorker<ReduceWorker<TValue>> open);
}

internal delegate ValueTask<TWorker> OpenWorker<TWorker>(ITaskClosure closure, ResourceOwner resources);

/// <summary>What a stage is made from. <paramref name="Pairs"/> is the row type for <c>ReduceByKey</c>.</summary>
internal sealed record StageSetup(Attempt Attempt, Operator Operator, ITaskClosure Closure, RowReader Upstream, RowType? Pairs, byte[]? Seed);
