namespace SafeTasks.CompilerServices;

// Version 0.1 generated classes that derive from these, and libraries compiled with it still do.

/// <summary>A task <c>TOut M(TIn row)</c> whose worker takes batches.</summary>
public abstract class MapDefinition<TClosure, TIn, TOut>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the task's results cross to the driver.</summary>
    protected abstract RowType<TOut> Output { get; }

    private protected OpenWorker<MapRowByRow<TIn, TOut>> Open =>
        async (closure, resources) => new(await OpenAsync((TClosure)closure, resources));

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<MapWorker<TIn, TOut>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override void Accept(ITaskVisitor visitor) => visitor.VisitMap<TIn, TOut, MapRowByRow<TIn, TOut>>(Open);
}

/// <summary>A task <c>TOut M(TIn row)</c> whose result is a sequence, and whose worker takes batches.</summary>
public abstract class FlatMapDefinition<TClosure, TIn, TOut, TItem>(TaskIdentity identity) : MapDefinition<TClosure, TIn, TOut>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>How the items of the task's results cross to the driver.</summary>
    protected abstract RowType<TItem> Item { get; }

    /// <summary>The items of one result.</summary>
    protected abstract RowSequence<TItem> Flatten(TOut result);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Item ? Item : base.GetResultType(role);

    private protected override void Accept(ITaskVisitor visitor)
    {
        base.Accept(visitor);
        visitor.VisitFlatMap<TIn, TOut, TItem, MapRowByRow<TIn, TOut>>(Open, Flatten);
    }
}

/// <summary>A task <c>void M(TIn row)</c> whose worker takes batches.</summary>
public abstract class ForEachDefinition<TClosure, TIn>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ForEachWorker<TIn>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override void Accept(ITaskVisitor visitor) =>
        visitor.VisitForEach<TIn, ForEachRowByRow<TIn>>(async (closure, resources) => new(await OpenAsync((TClosure)closure, resources)));
}

/// <summary>A task <c>T M(T a, T b)</c> whose worker takes batches.</summary>
public abstract class ReduceDefinition<TClosure, T>(TaskIdentity identity) : RowTaskDefinition<TClosure, T>(identity)
    where TClosure : class, ITaskClosure
{
    private OpenWorker<ReduceRowByRow<T>> Open => async (closure, resources) => new(await OpenAsync((TClosure)closure, resources));

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<ReduceWorker<T>> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Input : null;

    private protected override void Accept(ITaskVisitor visitor)
    {
        visitor.VisitAggregate<T, T, ReduceRowByRow<T>>(Open);
        visitor.VisitReduce<T, ReduceRowByRow<T>>(Open);
    }
}
