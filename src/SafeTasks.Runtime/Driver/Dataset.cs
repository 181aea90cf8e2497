using SafeTasks.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>
/// Rows, and the tasks to run on them. Operators only describe work and encode their closures; an action runs it all.
/// A dataset never changes, so it can be reused and branched.
/// </summary>
/// <typeparam name="T">The rows.</typeparam>
public sealed partial class Dataset<T> : DatasetBase<T>
{
    private readonly SafeTaskEngine _engine;
    private readonly Pipeline _pipeline;
    private readonly JobObservers _observers;

    internal Dataset(SafeTaskEngine engine, Pipeline pipeline, JobObservers observers)
    {
        _engine = engine;
        _pipeline = pipeline;
        _observers = observers;
    }

    /// <summary>For an engine whose own steps take datasets.</summary>
    internal (SafeTaskEngine Engine, Pipeline Pipeline, JobObservers Observers) Parts => (_engine, _pipeline, _observers);

    /// <summary>Turns each row into another.</summary>
    public Dataset<TOut> Map<TOut>(IMapTask<T, TOut> task) => new(_engine, Then(Operator.Map, task), _observers);

    /// <summary>Keeps the rows for which the task returns true.</summary>
    public Dataset<T> Filter(IMapTask<T, bool> task) => new(_engine, Then(Operator.Filter, task), _observers);

    /// <summary>Turns each row into any number of rows.</summary>
    public Dataset<TOut> FlatMap<TOut>(IFlatMapTask<T, TOut> task) => new(_engine, Then(Operator.FlatMap, task), _observers);

    /// <summary>Turns the rows of each partition into any number of rows.</summary>
    public Dataset<TOut> MapPartitions<TOut>(IMapPartitionsTask<T, TOut> task) =>
        new(_engine, Then(Operator.MapPartitions, task), _observers);

    /// <summary>
    /// Sets a row aside, in place of failing the job, when the reader or a <c>Map</c>, <c>Filter</c> or <c>FlatMap</c> before this call
    /// throws for it. A task with <see cref="DistributedTaskAttribute.RowAttempts"/> has them all first.
    /// </summary>
    /// <typeparam name="TException">The exceptions to skip, with those derived from it.</typeparam>
    /// <param name="failed">Takes the rows. One more than its <see cref="FailedRows.Max"/> fails the job.</param>
    public Dataset<T> SkipFailedRows<TException>(FailedRows failed)
        where TException : Exception
    {
        ArgumentNullException.ThrowIfNull(failed);
        var rule = new SkipRule(Guid.NewGuid(), typeof(TException).ToString(), failed.Max);
        return new(_engine, _pipeline.Skipping(rule), _observers with { FailedRows = (_observers.FailedRows ?? []).Add(rule.Id, failed) });
    }

    /// <summary>Has actions on this dataset, and on those made from it, report each partition that succeeds.</summary>
    public Dataset<T> WithProgress(IProgress<JobProgress>? progress) => new(_engine, _pipeline, _observers with { Progress = progress });

    /// <summary>Has actions on this dataset, and on those made from it, add the counters of each attempt that succeeds.</summary>
    public Dataset<T> WithCounters(TaskCounters? counters) => new(_engine, _pipeline, _observers with { Counters = counters });

    /// <summary>Runs the tasks and returns all the rows, in input order.</summary>
    /// <exception cref="SafeTaskFailedException">Every attempt at a partition failed.</exception>
    /// <exception cref="SafeTaskSerializationException">Rows that must cross cannot.</exception>
    public Task<IReadOnlyList<T>> CollectAsync(CancellationToken cancellationToken = default) =>
        RunAsync("Collect", _pipeline.CollectAsync<T>, cancellationToken);

    /// <summary>Runs the tasks only as far as it takes to get the first rows. There are fewer if the dataset has fewer.</summary>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task<IReadOnlyList<T>> TakeAsync(int count, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return RunAsync("Take", job => _pipeline.TakeAsync<T>(job, count), cancellationToken);
    }

    /// <summary>Runs the tasks and counts the rows, which stay on the workers.</summary>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task<long> CountAsync(CancellationToken cancellationToken = default) =>
        RunAsync("Count", _pipeline.CountAsync, cancellationToken);

    /// <summary>Runs the tasks and combines all the rows, in input order. The task must be associative.</summary>
    /// <exception cref="InvalidOperationException">There are no rows.</exception>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task<T> ReduceAsync(IReduceTask<T> task, CancellationToken cancellationToken = default)
    {
        var pipeline = Then(Operator.Reduce, task);
        return RunAsync(
            "Reduce",
            async job => await pipeline.ReduceAsync<T>(job, pipeline.Stages[^1]) is [var total]
                ? total
                : throw new InvalidOperationException($"There are no rows for {task.Definition.Name} to reduce."),
            cancellationToken);
    }

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <param name="seed">The total of no rows, such as zero or an empty list. Each partition starts from its own copy.</param>
    /// <param name="add">Adds a row to a total. It may change the total and return it.</param>
    /// <param name="merge">Combines two totals. It must be associative.</param>
    /// <param name="cancellationToken">Stops the job.</param>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed, IAggregateTask<T, TTotal> add, IReduceTask<TTotal> merge, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(add);
        ArgumentNullException.ThrowIfNull(merge);
        var totals = RowFormat.Of(add.Definition, RowRole.Output, _engine.Driver.Serializer)!.EnsureShips();
        var encodedSeed = EncodeSeed(totals, seed);
        var pipeline = _pipeline.Then(_engine.Encode(Operator.Aggregate, add) with { Seed = encodedSeed });
        var merging = _engine.Encode(Operator.Reduce, merge);
        return RunAsync(
            "Aggregate",
            async job => await pipeline.ReduceAsync<TTotal>(job, merging) is [var total] ? total : (TTotal)totals.Decode(encodedSeed)!,
            cancellationToken);
    }

    /// <summary>Runs a task on each row for its side effects, which happen at least once.</summary>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task ForEachAsync(IForEachTask<T> task, CancellationToken cancellationToken = default) =>
        RunAsync("ForEach", Then(Operator.ForEach, task).CountAsync, cancellationToken);

    /// <summary>Runs a task on each partition for its side effects, which happen at least once.</summary>
    /// <inheritdoc cref="CollectAsync" path="/exception"/>
    public Task ForEachPartitionAsync(IForEachPartitionTask<T> task, CancellationToken cancellationToken = default) =>
        RunAsync("ForEachPartition", Then(Operator.ForEachPartition, task).CountAsync, cancellationToken);

    /// <summary>
    /// Runs the tasks as the result is read, and gives the rows in input order. A partition's rows come once it has succeeded,
    /// and workers stay only a few partitions ahead of the reader.
    /// </summary>
    public IAsyncEnumerable<T> ToAsyncEnumerable(CancellationToken cancellationToken = default) =>
        _pipeline.StreamAsync<T>(_engine, _observers, cancellationToken);

    /// <summary>For a dataset whose rows are <c>(TKey, TValue)</c>.</summary>
    internal Dataset<(TKey, TValue)> CombineByKey<TKey, TValue>(IReduceTask<TValue> task)
    {
        var pairs = new PairRowType<TKey, TValue>(formatter: null, fingerprint: "", isImmutable: false);
        var combined = _pipeline.Then(_engine.Encode(Operator.ReduceByKey, task) with { Pairs = pairs });
        return new(_engine, new Pipeline(new TotalsSource<TKey, TValue>(combined), []), _observers);
    }

    private static byte[] EncodeSeed(RowFormat format, object? seed)
    {
        var bytes = format.Encode(seed);
        var limit = format.Options.MaxClosureBytes;
        return bytes.Length <= limit ? bytes : throw new SafeTaskSerializationException(
            format.Task.Id,
            nameof(seed),
            $"it passes the limit of {limit} bytes. Start from an empty total, or raise SafeTaskSerializerOptions.MaxClosureBytes.");
    }

    private Pipeline Then(Operator op, ITaskClosure task) => _pipeline.Then(_engine.Encode(op, task));

    private Task<TResult> RunAsync<TResult>(string action, Func<Job, Task<TResult>> body, CancellationToken cancellationToken) =>
        Job.RunAsync(_engine, action, _observers, body, cancellationToken);
}
