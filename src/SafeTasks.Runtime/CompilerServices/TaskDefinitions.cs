using SafeTasks.Engine;
using SafeTasks.Jobs;

namespace SafeTasks.CompilerServices;

/// <summary>A task that takes rows.</summary>
public abstract class RowTaskDefinition<TClosure, TIn> : ClosureDefinition<TClosure>, IRunnableTask
    where TClosure : class, ITaskClosure
{
    private protected RowTaskDefinition(TaskIdentity identity)
        : base(identity)
    {
    }

    /// <summary>How the task's input rows cross to a worker.</summary>
    protected abstract RowType<TIn> Input { get; }

    RowType? IRunnableTask.GetRowType(RowRole role) => role == RowRole.Input ? Input : GetResultType(role);

    Stage? IRunnableTask.CreateStage(StageSetup setup) => CreateStage(setup);

    private protected virtual RowType? GetResultType(RowRole role) => null;

    private protected abstract Stage? CreateStage(StageSetup setup);
}

/// <summary>A task <c>TOut M(TIn row)</c>.</summary>
public abstract class MapDefinition<TClosure, TIn, TOut>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the task's results cross to the driver.</summary>
    protected abstract RowType<TOut> Output { get; }

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<MapWorker<TIn, TOut>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected OpenWorker<MapWorker<TIn, TOut>> Open => (closure, resources) => OpenAsync((TClosure)closure, resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override Stage? CreateStage(StageSetup setup) => setup.Operator switch
    {
        Operator.Map => new MapStage<TIn, TOut>(setup, Open, Output),
        Operator.Filter when Open is OpenWorker<MapWorker<TIn, bool>> predicate => new FilterStage<TIn>(setup, predicate),
        _ => null,
    };
}

/// <summary>A task <c>TOut M(TIn row)</c> whose result is a sequence of <typeparamref name="TItem"/>.</summary>
public abstract class FlatMapDefinition<TClosure, TIn, TOut, TItem>(TaskIdentity identity) : MapDefinition<TClosure, TIn, TOut>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the items of the task's results cross to the driver.</summary>
    protected abstract RowType<TItem> Item { get; }

    /// <summary>The items of one result.</summary>
    protected abstract RowSequence<TItem> Flatten(TOut result);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Item ? Item : base.GetResultType(role);

    private protected override Stage? CreateStage(StageSetup setup) =>
        setup.Operator == Operator.FlatMap ? new FlatMapStage<TIn, TOut, TItem>(setup, Open, Flatten, Item) : base.CreateStage(setup);
}

/// <summary>A task <c>void M(TIn row)</c>.</summary>
public abstract class ForEachDefinition<TClosure, TIn>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ForEachWorker<TIn>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override Stage? CreateStage(StageSetup setup) =>
        setup.Operator == Operator.ForEach
            ? new ForEachStage<TIn>(setup, (closure, resources) => OpenAsync((TClosure)closure, resources))
            : null;
}

/// <summary>A task <c>T M(T a, T b)</c>.</summary>
public abstract class ReduceDefinition<TClosure, T>(TaskIdentity identity) : RowTaskDefinition<TClosure, T>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ReduceWorker<T>> OpenAsync(TClosure closure, ResourceOwner resources);

    private OpenWorker<ReduceWorker<T>> Open => (closure, resources) => OpenAsync((TClosure)closure, resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Input : null;

    private protected override Stage? CreateStage(StageSetup setup) => setup.Operator switch
    {
        Operator.Reduce => new ReduceStage<T>(setup, Open),
        Operator.Aggregate => new AggregateStage<T, T, ReduceWorker<T>>(setup, Open, (worker, a, b) => worker.CombineAsync(a, b)),
        Operator.ReduceByKey => (setup.Pairs as IPairRowType<T>)?.CreateStage(setup, Open),
        _ => null,
    };
}

/// <summary>A task <c>TTotal M(TTotal total, TIn row)</c>.</summary>
public abstract class AggregateDefinition<TClosure, TIn, TTotal>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the seed and the totals cross.</summary>
    protected abstract RowType<TTotal> Output { get; }

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<AggregateWorker<TIn, TTotal>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override Stage? CreateStage(StageSetup setup) =>
        setup.Operator == Operator.Aggregate
            ? new AggregateStage<TIn, TTotal, AggregateWorker<TIn, TTotal>>(
                setup,
                (closure, resources) => OpenAsync((TClosure)closure, resources),
                (worker, total, row) => worker.CombineAsync(total, row))
            : null;
}

/// <summary>A task that turns a whole partition into a sequence.</summary>
public abstract class MapPartitionsDefinition<TClosure, TIn, TOut>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the task's output rows cross to the driver.</summary>
    protected abstract RowType<TOut> Output { get; }

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<MapPartitionsWorker<TIn, TOut>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override Stage? CreateStage(StageSetup setup) =>
        setup.Operator == Operator.MapPartitions
            ? new MapPartitionsStage<TIn, TOut>(setup, (closure, resources) => OpenAsync((TClosure)closure, resources), Output)
            : null;
}

/// <summary>A task that consumes a whole partition.</summary>
public abstract class ForEachPartitionDefinition<TClosure, TIn>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ForEachPartitionWorker<TIn>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override Stage? CreateStage(StageSetup setup) =>
        setup.Operator == Operator.ForEachPartition
            ? new ForEachPartitionStage<TIn>(setup, (closure, resources) => OpenAsync((TClosure)closure, resources))
            : null;
}

/// <summary>A task <c>void M()</c>.</summary>
public abstract class JobDefinition<TClosure>(TaskIdentity identity) : ClosureDefinition<TClosure>(identity), IRunnableTask, IJobDefinition
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for an attempt.</summary>
    protected abstract ValueTask<JobWorker> OpenAsync(TClosure closure, ResourceOwner resources);

    bool IJobDefinition.HasResult => false;

    ValueTask<TaskWorker> IJobDefinition.OpenAsync(ITaskClosure closure, ResourceOwner resources) =>
        IJobDefinition.Widen(OpenAsync((TClosure)closure, resources));

    async ValueTask<object?> IJobDefinition.CallAsync(TaskWorker worker)
    {
        await ((JobWorker)worker).RunAsync();
        return null;
    }

    RowType? IRunnableTask.GetRowType(RowRole role) => null;

    Stage? IRunnableTask.CreateStage(StageSetup setup) =>
        setup.Operator == Operator.Run
            ? new JobStage<JobWorker>(setup, (closure, resources) => OpenAsync((TClosure)closure, resources), RunAsync)
            : null;

    private static async ValueTask<RowBatch> RunAsync(JobWorker worker)
    {
        await worker.RunAsync();
        return default;
    }
}

/// <summary>A task <c>TOut M()</c>.</summary>
public abstract class JobDefinition<TClosure, TOut>(TaskIdentity identity)
    : ClosureDefinition<TClosure>(identity), IRunnableTask, IJobDefinition
    where TClosure : class, ITaskClosure
{
    /// <summary>How the task's result crosses to the driver.</summary>
    protected abstract RowType<TOut> Output { get; }

    /// <summary>Makes the task's resources, once for an attempt.</summary>
    protected abstract ValueTask<JobWorker<TOut>> OpenAsync(TClosure closure, ResourceOwner resources);

    bool IJobDefinition.HasResult => true;

    ValueTask<TaskWorker> IJobDefinition.OpenAsync(ITaskClosure closure, ResourceOwner resources) =>
        IJobDefinition.Widen(OpenAsync((TClosure)closure, resources));

    async ValueTask<object?> IJobDefinition.CallAsync(TaskWorker worker) => await ((JobWorker<TOut>)worker).RunAsync();

    RowType? IRunnableTask.GetRowType(RowRole role) => role == RowRole.Output ? Output : null;

    Stage? IRunnableTask.CreateStage(StageSetup setup) =>
        setup.Operator == Operator.Run
            ? new JobStage<JobWorker<TOut>>(setup, (closure, resources) => OpenAsync((TClosure)closure, resources), RunAsync)
            : null;

    private static async ValueTask<RowBatch> RunAsync(JobWorker<TOut> worker) => new(new[] { await worker.RunAsync() });
}
