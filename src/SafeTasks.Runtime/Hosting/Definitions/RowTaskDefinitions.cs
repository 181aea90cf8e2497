namespace SafeTasks.CompilerServices;

/// <summary>A task <c>TOut M(TIn row)</c>.</summary>
public abstract class MapDefinition<TClosure, TIn, TOut, TWorker>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
    where TWorker : struct, IMapWorker<TIn, TOut>
{
    /// <summary>How the task's results cross to the driver.</summary>
    protected abstract RowType<TOut> Output { get; }

    private protected OpenWorker<TWorker> Open => (closure, resources) => OpenAsync((TClosure)closure, resources);

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<TWorker> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override void Accept(ITaskVisitor visitor) => visitor.VisitMap<TIn, TOut, TWorker>(Open);
}

/// <summary>A task <c>TOut M(TIn row)</c> whose result is a sequence of <typeparamref name="TItem"/>.</summary>
public abstract class FlatMapDefinition<TClosure, TIn, TOut, TItem, TWorker>(TaskIdentity identity)
    : MapDefinition<TClosure, TIn, TOut, TWorker>(identity)
    where TClosure : class, ITaskClosure
    where TWorker : struct, IMapWorker<TIn, TOut>
{
    /// <summary>How the items of the task's results cross to the driver.</summary>
    protected abstract RowType<TItem> Item { get; }

    /// <summary>The items of one result.</summary>
    protected abstract RowSequence<TItem> Flatten(TOut result);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Item ? Item : base.GetResultType(role);

    private protected override void Accept(ITaskVisitor visitor)
    {
        base.Accept(visitor);
        visitor.VisitFlatMap<TIn, TOut, TItem, TWorker>(Open, Flatten);
    }
}

/// <summary>A task <c>void M(TIn row)</c>.</summary>
public abstract class ForEachDefinition<TClosure, TIn, TWorker>(TaskIdentity identity) : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
    where TWorker : struct, IForEachWorker<TIn>
{
    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<TWorker> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override void Accept(ITaskVisitor visitor) =>
        visitor.VisitForEach<TIn, TWorker>((closure, resources) => OpenAsync((TClosure)closure, resources));
}

/// <summary>A task <c>TTotal M(TTotal total, TIn row)</c>.</summary>
public abstract class AggregateDefinition<TClosure, TIn, TTotal, TWorker>(TaskIdentity identity)
    : RowTaskDefinition<TClosure, TIn>(identity)
    where TClosure : class, ITaskClosure
    where TWorker : struct, IAggregateWorker<TIn, TTotal>
{
    /// <summary>How the seed and the totals cross.</summary>
    protected abstract RowType<TTotal> Output { get; }

    private protected OpenWorker<TWorker> Open => (closure, resources) => OpenAsync((TClosure)closure, resources);

    /// <summary>Makes the task's resources, once for a partition attempt.</summary>
    protected abstract ValueTask<TWorker> OpenAsync(TClosure closure, ResourceOwner resources);

    private protected override RowType? GetResultType(RowRole role) => role == RowRole.Output ? Output : null;

    private protected override void Accept(ITaskVisitor visitor) => visitor.VisitAggregate<TIn, TTotal, TWorker>(Open);
}

/// <summary>A task <c>T M(T a, T b)</c>.</summary>
public abstract class ReduceDefinition<TClosure, T, TWorker>(TaskIdentity identity) : AggregateDefinition<TClosure, T, T, TWorker>(identity)
    where TClosure : class, ITaskClosure
    where TWorker : struct, IReduceWorker<T>
{
    /// <inheritdoc/>
    protected sealed override RowType<T> Output => Input;

    private protected override void Accept(ITaskVisitor visitor)
    {
        base.Accept(visitor);
        visitor.VisitReduce<T, TWorker>(Open);
    }
}
