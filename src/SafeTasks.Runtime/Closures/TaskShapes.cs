namespace SafeTasks;

// These interfaces have no members: they let an operator infer its row types and refuse a task of the wrong shape.

/// <summary>A task <c>TOut M(TIn row)</c>, for <c>Map</c>, and for <c>Filter</c> if it returns <see cref="bool"/>.</summary>
public interface IMapTask<in TIn, TOut> : ITaskClosure;

/// <summary>A task that turns one row into a sequence of <typeparamref name="TOut"/>, for <c>FlatMap</c>.</summary>
public interface IFlatMapTask<in TIn, TOut> : ITaskClosure;

/// <summary>A task <c>void M(TIn row)</c>, for <c>ForEachAsync</c>.</summary>
public interface IForEachTask<in TIn> : ITaskClosure;

/// <summary>A task that turns a whole partition into a sequence, for <c>MapPartitions</c>.</summary>
public interface IMapPartitionsTask<in TIn, TOut> : ITaskClosure;

/// <summary>A task that consumes a whole partition, for <c>ForEachPartitionAsync</c>.</summary>
public interface IForEachPartitionTask<in TIn> : ITaskClosure;

/// <summary>A task <c>TTotal M(TTotal total, TIn row)</c>, for <c>AggregateAsync</c>.</summary>
public interface IAggregateTask<in TIn, TTotal> : ITaskClosure;

/// <summary>A task <c>T M(T a, T b)</c>, for <c>ReduceAsync</c>, <c>ReduceByKey</c> and <c>AggregateAsync</c>.</summary>
public interface IReduceTask<T> : IAggregateTask<T, T>;

/// <summary>A task without input, for <c>RunAsync</c> or a background job.</summary>
public interface IJobTask : ITaskClosure;

/// <summary>A task without input that returns a result.</summary>
public interface IJobTask<TOut> : IJobTask;
