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

    void IRunnableTask.Accept(ITaskVisitor visitor) => Accept(visitor);

    private protected virtual RowType? GetResultType(RowRole role) => null;

    private protected abstract void Accept(ITaskVisitor visitor);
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

    private protected override void Accept(ITaskVisitor visitor) =>
        visitor.VisitMapPartitions<TIn, TOut>((closure, resources) => OpenAsync((TClosure)closure, resources));
}

/// <summary>A task that consumes a whole partition.</summary>
public abstract class ForEachPartitionDefinition<TClosure, TIn>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ForEachPartitionWorker<TIn>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override void Accept(ITaskVisitor visitor) =>
        visitor.VisitForEachPartition<TIn>((closure, resources) => OpenAsync((TClosure)closure, resources));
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

    async ValueTask<object?> IJobDefinition.CallAsync(TaskWorker worker, bool keepsItems, CancellationToken cancellationToken)
    {
        await ((JobWorker)worker).RunAsync();
        return null;
    }

    RowType? IRunnableTask.GetRowType(RowRole role) => null;

    void IRunnableTask.Accept(ITaskVisitor visitor) => visitor.VisitJob((closure, resources) => OpenAsync((TClosure)closure, resources));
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

    async ValueTask<object?> IJobDefinition.CallAsync(TaskWorker worker, bool keepsItems, CancellationToken cancellationToken) =>
        await LazyResults.FinishAsync(await ((JobWorker<TOut>)worker).RunAsync(), keepsItems, cancellationToken);

    RowType? IRunnableTask.GetRowType(RowRole role) => role == RowRole.Output ? Output : null;

    void IRunnableTask.Accept(ITaskVisitor visitor) =>
        visitor.VisitJob<TOut>((closure, resources) => OpenAsync((TClosure)closure, resources));
}
