using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Makes the stages of an attempt. A task that reads a whole partition ends one chain, and starts the next.</summary>
internal sealed class ChainBuilder(Attempt attempt, RowReader input) : ITaskVisitor
{
    private readonly List<IStage> _chain = [];
    private RowReader _input = input;
    private PlanStage _planned = null!;
    private ITaskClosure _closure = null!;
    private IStage? _made;

    private Operator Operator => _planned.Operator;

    private RowFormat Output => RowFormat.Of(_planned.Task, RowRole.Output, attempt.Serializer)!;

    public IStage Add(PlanStage planned, ITaskClosure closure)
    {
        _planned = planned;
        _closure = closure;
        _made = null;
        ((IRunnableTask)planned.Task).Accept(this);
        var stage = _made
            ?? throw new SafeTaskSerializationException(planned.Task.Id, "", $"the task does not have the shape for {Operator}.");
        _chain.Add(stage);
        return stage;
    }

    /// <summary>The pump that gives the rows of the last task.</summary>
    public RowPump Build() => EndChain(_planned.Limit);

    public void VisitMap<TIn, TOut, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IMapWorker<TIn, TOut>
    {
        if (Operator == Operator.Map)
            _made = new MapStage<TIn, TOut, TWorker>(attempt, _closure, open);
        else if (typeof(TOut) == typeof(bool) && Operator == Operator.Filter)
            _made = new FilterStage<TIn, TOut, TWorker>(attempt, _closure, open);
    }

    public void VisitFlatMap<TIn, TOut, TItem, TWorker>(OpenWorker<TWorker> open, Func<TOut, RowSequence<TItem>> flatten)
        where TWorker : struct, IMapWorker<TIn, TOut>
    {
        if (Operator == Operator.FlatMap)
            _made = new FlatMapStage<TIn, TOut, TItem, TWorker>(attempt, _closure, open, flatten);
    }

    public void VisitForEach<TIn, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IForEachWorker<TIn>
    {
        if (Operator == Operator.ForEach)
            _made = new ForEachStage<TIn, TWorker>(attempt, _closure, open);
    }

    public void VisitAggregate<TIn, TTotal, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IAggregateWorker<TIn, TTotal>
    {
        if (Operator != Operator.Aggregate)
            return;

        var seed = (TTotal)Output.Decode(_planned.Seed!)!;
        var mayAdoptRow = !typeof(TIn).IsValueType && typeof(TIn).IsAssignableTo(typeof(TTotal));
        _made = mayAdoptRow && RowCopier<TTotal>.For(Output) is { } copier
            ? new AdoptingAggregateStage<TIn, TTotal, TWorker>(attempt, _closure, open, seed, copier)
            : new AggregateStage<TIn, TTotal, TWorker>(attempt, _closure, open, seed);
    }

    public void VisitReduce<T, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IReduceWorker<T>
    {
        var copier = _chain.Count == 0 && _input.MakesNewRows ? null : RowCopier<T>.For(Output);
        if (Operator == Operator.Reduce)
            _made = new ReduceStage<T, TWorker>(attempt, _closure, open, copier);
        else if (Operator == Operator.ReduceByKey && _planned.Pairs is IPairRowType<T> pairs)
            pairs.Accept(new ByKey<T, TWorker>(this, attempt, open, copier));
    }

    public void VisitMapPartitions<TIn, TOut>(OpenWorker<MapPartitionsWorker<TIn, TOut>> open)
    {
        if (Operator != Operator.MapPartitions)
            return;

        _made = new FlatMapStage<IPartitionRows<TIn>, RowSequence<TOut>, TOut, MapPartitionsCall<TIn, TOut>>(
            attempt, _closure, async (closure, resources) => new(await open(closure, resources)), sequence => sequence)
        {
            RowIndex = StartChainWithPartition<TIn>().CurrentRow,
        };
    }

    public void VisitForEachPartition<TIn>(OpenWorker<ForEachPartitionWorker<TIn>> open)
    {
        if (Operator != Operator.ForEachPartition)
            return;

        _made = new ForEachStage<IPartitionRows<TIn>, ForEachPartitionCall<TIn>>(
            attempt, _closure, async (closure, resources) => new(await open(closure, resources)))
        {
            RowIndex = StartChainWithPartition<TIn>().CurrentRow,
        };
    }

    public void VisitJob(OpenWorker<JobWorker> open) => StartChainWithJob(
        new ForEachStage<object?, JobCall>(attempt, _closure, async (closure, resources) => new(await open(closure, resources)))
        {
            RowIndex = () => null,
        });

    public void VisitJob<TOut>(OpenWorker<JobWorker<TOut>> open) => StartChainWithJob(
        new MapStage<object?, TOut, JobCall<TOut>>(attempt, _closure, async (closure, resources) => new(await open(closure, resources)))
        {
            RowIndex = () => null,
        });

    private RowPump EndChain(int? limit)
    {
        var pump = new RowPump(_input, [.. _chain], limit, attempt.CancellationToken);
        _chain.Clear();
        return pump;
    }

    private PartitionRows<T> StartChainWithPartition<T>()
    {
        var rows = new PartitionRows<T>(EndChain(limit: null), attempt, _planned.Task);
        _input = rows;
        return rows;
    }

    private void StartChainWithJob(IStage job)
    {
        _input = new ArrayRows(new RowBatch(new object?[1]));
        _made = Operator == Operator.Run ? job : null;
    }

    private sealed class ByKey<TValue, TWorker>(ChainBuilder builder, Attempt attempt, OpenWorker<TWorker> open, RowCopier<TValue>? copier)
        : IKeyVisitor
        where TWorker : struct, IReduceWorker<TValue>
    {
        public void Visit<TKey>() => builder._made = new ReduceByKeyStage<TKey, TValue, TWorker>(attempt, builder._closure, open, copier);
    }
}
