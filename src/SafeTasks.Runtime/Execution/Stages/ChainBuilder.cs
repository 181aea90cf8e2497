using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Makes the stages of an attempt. A task that reads a whole partition ends one chain, and starts the next.</summary>
internal sealed class ChainBuilder(Attempt attempt, RowReader input) : ITaskVisitor
{
    private readonly List<IStage> _stages = [];
    private int _chainStart;
    private RowReader _input = input;
    private IRowOrigins? _origins;
    private PlanStage _planned = null!;
    private ITaskClosure _closure = null!;

    /// <summary>All that have been made.</summary>
    public IReadOnlyList<IStage> Stages => _stages;

    private Operator Operator => _planned.Operator;

    private bool IsGuarded => _planned is { Skips.Length: > 0 } or { Task: { Concurrency: > 1 } or { RowAttempts: > 1 } };

    private RowFormat Output => RowFormat.Of(_planned.Task, RowRole.Output, attempt.Serializer)!;

    /// <summary>Makes the stages of one task.</summary>
    public List<IStage> Add(PlanStage planned, ITaskClosure closure)
    {
        var before = _stages.Count;
        _planned = planned;
        _closure = closure;
        ((IRunnableTask)planned.Task).Accept(this);
        return _stages.Count > before
            ? _stages[before..]
            : throw new SafeTaskSerializationException(planned.Task.Id, "", $"the task does not have the shape for {Operator}.");
    }

    /// <summary>The pump that gives the rows of the last task.</summary>
    public RowPump Build() => EndChain(_planned.Limit);

    public void VisitMap<TIn, TOut, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IMapWorker<TIn, TOut>
    {
        if (Operator == Operator.Map)
            Append(IsGuarded ? Guard(RowCalls.Map<TIn, TOut, TWorker>(open)) : new MapStage<TIn, TOut, TWorker>(attempt, _closure, open));
        else if (typeof(TOut) == typeof(bool) && Operator == Operator.Filter && IsGuarded)
            Append(Guard(RowCalls.Filter<TIn, TOut, TWorker>(open)));
        else if (typeof(TOut) == typeof(bool) && Operator == Operator.Filter)
            Append(new FilterStage<TIn, TOut, TWorker>(attempt, _closure, open));
    }

    public void VisitFlatMap<TIn, TOut, TItem, TWorker>(OpenWorker<TWorker> open, Func<TOut, RowSequence<TItem>> flatten)
        where TWorker : struct, IMapWorker<TIn, TOut>
    {
        if (Operator == Operator.Read)
            AppendReader(new FlatMapStage<TIn, TOut, TItem, TWorker>(attempt, _closure, open, flatten) { RowIndex = () => null });
        else if (Operator == Operator.FlatMap && IsGuarded)
            AppendGuarded<TIn, TItem>(holder => RowCalls.FlatMap<TIn, TOut, TItem, TWorker>(open, flatten, holder));
        else if (Operator == Operator.FlatMap)
            Append(new FlatMapStage<TIn, TOut, TItem, TWorker>(attempt, _closure, open, flatten));
    }

    public void VisitForEach<TIn, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IForEachWorker<TIn>
    {
        if (Operator == Operator.ForEach)
            Append(IsGuarded ? Guard(RowCalls.ForEach<TIn, TWorker>(open)) : new ForEachStage<TIn, TWorker>(attempt, _closure, open));
    }

    public void VisitAggregate<TIn, TTotal, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IAggregateWorker<TIn, TTotal>
    {
        if (Operator != Operator.Aggregate)
            return;

        var seed = (TTotal)Output.Decode(_planned.Seed!)!;
        var mayAdoptRow = !typeof(TIn).IsValueType && typeof(TIn).IsAssignableTo(typeof(TTotal));
        Append(mayAdoptRow && RowCopier<TTotal>.For(Output) is { } copier
            ? new AdoptingAggregateStage<TIn, TTotal, TWorker>(attempt, _closure, open, seed, copier)
            : new AggregateStage<TIn, TTotal, TWorker>(attempt, _closure, open, seed));
    }

    public void VisitReduce<T, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IReduceWorker<T>
    {
        var copier = _stages.Count == _chainStart && _input.MakesNewRows ? null : RowCopier<T>.For(Output);
        if (Operator == Operator.Reduce)
            Append(new ReduceStage<T, TWorker>(attempt, _closure, open, copier));
        else if (Operator == Operator.ReduceByKey && _planned.Pairs is IPairRowType<T> pairs)
            pairs.Accept(new ByKey<T, TWorker>(this, attempt, open, copier));
    }

    public void VisitMapPartitions<TIn, TOut>(OpenWorker<MapPartitionsWorker<TIn, TOut>> open)
    {
        if (Operator != Operator.MapPartitions)
            return;

        Append(new FlatMapStage<IPartitionRows<TIn>, RowSequence<TOut>, TOut, MapPartitionsCall<TIn, TOut>>(
            attempt, _closure, async (closure, resources) => new(await open(closure, resources)), sequence => sequence)
        {
            RowIndex = StartChainWithPartition<TIn>().CurrentRow,
        });
    }

    public void VisitForEachPartition<TIn>(OpenWorker<ForEachPartitionWorker<TIn>> open)
    {
        if (Operator != Operator.ForEachPartition)
            return;

        Append(new ForEachStage<IPartitionRows<TIn>, ForEachPartitionCall<TIn>>(
            attempt, _closure, async (closure, resources) => new(await open(closure, resources)))
        {
            RowIndex = StartChainWithPartition<TIn>().CurrentRow,
        });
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

    private void Append(IStage stage)
    {
        stage.Origins = _origins;
        _origins = stage as IRowOrigins ?? _origins;
        _stages.Add(stage);
    }

    private void AppendReader(IStage reader)
    {
        var planned = _planned;
        Append(reader);
        _origins = attempt.Source;
        attempt.Source.OnRejected = error =>
        {
            var origin = attempt.Source.Current;
            if (attempt.TrySkip(planned, rowIndex: null, error, origin, row: null))
                return;

            // Reading the row again would give the same.
            var permanent = new PermanentFailureException(error);
            attempt.Fail(planned.Task, rowIndex: null, permanent, origin);
            throw permanent;
        };
    }

    private void AppendGuarded<TIn, TItem>(Func<ItemHolder<TItem>, OpenWorker<RowCall<TIn, RowSequence<TItem>>>> open)
    {
        var holder = new ItemHolder<TItem>(RowFormat.Of(_planned.Task, RowRole.Item, attempt.Serializer)!);
        var rows = new GuardedStage<TIn, RowSequence<TItem>>(attempt, _planned, _closure, open(holder)) { Leftovers = holder };
        Append(rows);
        Append(new FlatMapStage<RowSequence<TItem>, RowSequence<TItem>, TItem, PassThrough<RowSequence<TItem>>>(
            attempt, _closure, (_, _) => default, sequence => sequence)
        {
            RowIndex = rows.CurrentRow,
        });
    }

    private GuardedStage<TIn, TOut> Guard<TIn, TOut>(OpenWorker<RowCall<TIn, TOut>> open) => new(attempt, _planned, _closure, open);

    private RowPump EndChain(int? limit)
    {
        var pump = new RowPump(_input, [.. _stages[_chainStart..]], limit, attempt.CancellationToken);
        _chainStart = _stages.Count;
        return pump;
    }

    private PartitionRows<T> StartChainWithPartition<T>()
    {
        var rows = new PartitionRows<T>(EndChain(limit: null), attempt, _planned.Task);
        _input = rows;

        // Such a task may read far ahead of the row that it works on.
        _origins = null;
        return rows;
    }

    private void StartChainWithJob(IStage job)
    {
        _input = new ArrayRows(new RowBatch(new object?[1]));
        if (Operator == Operator.Run)
            Append(job);
    }

    private sealed class ByKey<TValue, TWorker>(ChainBuilder builder, Attempt attempt, OpenWorker<TWorker> open, RowCopier<TValue>? copier)
        : IKeyVisitor
        where TWorker : struct, IReduceWorker<TValue>
    {
        public void Visit<TKey>() => builder.Append(new ReduceByKeyStage<TKey, TValue, TWorker>(attempt, builder._closure, open, copier)
        {
            Trial = builder._planned is { Pairs: PairRowType<TKey, TValue> { TriesKeys: true, Formatter: { } pairs }, Task.Id: var task }
                ? new(pairs, task, attempt.Serializer)
                : null,
        });
    }
}
