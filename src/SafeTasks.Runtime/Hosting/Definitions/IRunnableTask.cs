namespace SafeTasks.CompilerServices;

/// <summary>Makes a task's resources, and gives what calls the task with them.</summary>
internal delegate ValueTask<TWorker> OpenWorker<TWorker>(ITaskClosure closure, ResourceOwner resources);

/// <summary>Lets an engine that knows only a task's id get at the task's own type arguments, without reflection.</summary>
internal interface IRunnableTask
{
    RowType? GetRowType(RowRole role);

    /// <summary>Calls the visitor once for each shape that the task has.</summary>
    void Accept(ITaskVisitor visitor);
}

/// <summary>One method for each shape of task.</summary>
internal interface ITaskVisitor
{
    void VisitMap<TIn, TOut, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IMapWorker<TIn, TOut>;

    void VisitFlatMap<TIn, TOut, TItem, TWorker>(OpenWorker<TWorker> open, Func<TOut, RowSequence<TItem>> flatten)
        where TWorker : struct, IMapWorker<TIn, TOut>;

    void VisitForEach<TIn, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IForEachWorker<TIn>;

    void VisitAggregate<TIn, TTotal, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IAggregateWorker<TIn, TTotal>;

    void VisitReduce<T, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IReduceWorker<T>;

    void VisitMapPartitions<TIn, TOut>(OpenWorker<MapPartitionsWorker<TIn, TOut>> open);

    void VisitForEachPartition<TIn>(OpenWorker<ForEachPartitionWorker<TIn>> open);

    void VisitJob(OpenWorker<JobWorker> open);

    void VisitJob<TOut>(OpenWorker<JobWorker<TOut>> open);
}
