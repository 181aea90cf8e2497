using System.Runtime.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Serialization;

namespace SafeTasks;

/// <summary>Runs tasks, in this process (<see cref="LocalEngine"/>) or on a cluster. Any number of jobs may share one engine.</summary>
public abstract partial class SafeTaskEngine : SafeTaskEngineBase, IAsyncDisposable, IDisposable
{
    private protected SafeTaskEngine(SafeTaskEngineOptions options, string name, IServiceProvider? services, int parallelism)
    {
        MaxAttempts = options.MaxAttempts;
        RetryDelay = options.RetryDelay;
        AttemptTimeout = options.AttemptTimeout;
        Driver = new WorkerHost(name, services, parallelism, options.Serializer);
        DriverSlots = new SemaphoreSlim(parallelism);
    }

    internal int MaxAttempts { get; }

    internal TimeSpan RetryDelay { get; }

    internal TimeSpan? AttemptTimeout { get; }

    /// <summary>Runs tasks in this process: all of them for the embedded engine, and only merges for a cluster.</summary>
    internal WorkerHost Driver { get; }

    /// <summary>Whether the engine merges the totals of a <c>ReduceByKey</c> itself.</summary>
    internal virtual bool HasShuffle => false;

    private protected SemaphoreSlim DriverSlots { get; }

    /// <summary>Makes a dataset of rows. They are read when an action runs, and again for each further action.</summary>
    /// <param name="rows">A collection, or a stream that is read in bounded blocks.</param>
    /// <param name="partitions">
    /// How many partitions a collection, or each block of a stream, is cut into. The default suits the number of workers.
    /// </param>
    public Dataset<T> Parallelize<T>(IEnumerable<T> rows, int? partitions = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows is IReadOnlyCollection<T> or ICollection<T>)
            return From<T>(new CollectionSource<T>(rows, partitions));

        LineFiles.OpenForEachRead(rows);
        return From<T>(new EnumerableSource<T>(rows, partitions));
    }

    /// <inheritdoc cref="Parallelize{T}(IEnumerable{T}, int?)"/>
    [OverloadResolutionPriority(1)]
    public Dataset<T> Parallelize<T>(IAsyncEnumerable<T> rows, int? partitions = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return From<T>(new AsyncEnumerableSource<T>(rows, partitions));
    }

    /// <summary>Runs a task without input on a worker, with retries.</summary>
    /// <exception cref="SafeTaskFailedException">Every attempt failed.</exception>
    public Task RunAsync(IJobTask task, CancellationToken cancellationToken = default) => RunAsync(task, null, cancellationToken);

    /// <summary>Runs a task without input on a worker, with retries, and adds its counters to <paramref name="counters"/>.</summary>
    /// <exception cref="SafeTaskFailedException">Every attempt failed.</exception>
    public Task RunAsync(IJobTask task, TaskCounters? counters, CancellationToken cancellationToken = default) =>
        Job.RunAsync(this, "Run", new(null, counters), PipelineOf(task).CountAsync, cancellationToken);

    /// <summary>Runs a task without input on a worker, with retries, and returns its result.</summary>
    /// <exception cref="SafeTaskFailedException">Every attempt failed.</exception>
    public Task<TOut> RunAsync<TOut>(IJobTask<TOut> task, CancellationToken cancellationToken = default) =>
        RunAsync(task, null, cancellationToken);

    /// <summary>Runs a task without input, returns its result, and adds its counters to <paramref name="counters"/>.</summary>
    /// <exception cref="SafeTaskFailedException">Every attempt failed.</exception>
    public Task<TOut> RunAsync<TOut>(IJobTask<TOut> task, TaskCounters? counters, CancellationToken cancellationToken = default)
    {
        var pipeline = PipelineOf(task);
        return Job.RunAsync(this, "Run", new(null, counters), async job => (await pipeline.CollectAsync<TOut>(job))[0], cancellationToken);
    }

    /// <summary>Stops the jobs that are running, waits for their tasks, and disposes worker-scoped resources.</summary>
    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return StopAsync();
    }

    /// <summary>Does what <see cref="DisposeAsync"/> does, and blocks until it is done.</summary>
    public void Dispose()
    {
        GC.SuppressFinalize(this);
        DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    /// <summary>Encodes a closure now, so that the task sees its captures as they are at this moment.</summary>
    internal PlanStage Encode(Operator op, ITaskClosure task)
    {
        ArgumentNullException.ThrowIfNull(task);
        return new PlanStage(op, task.Definition, ClosureCodec.Encode(task, Driver.Serializer));
    }

    /// <summary>Runs a whole plan. Unless the engine has a scheduler of its own, the driver hands out the partitions.</summary>
    internal virtual async ValueTask<IPlanRun<T>> StartRunAsync<T>(Job job, TaskPlan plan, RowSource source, OutputUse use) =>
        new PlanRun<T>(job, plan, source, use, await StartAsync(job, plan).ConfigureAwait(false));

    internal abstract ValueTask<IPlanExecutor> StartAsync(Job job, TaskPlan plan);

    internal virtual IPlanExecutor StartOnDriver(TaskPlan plan, bool throughBytes) =>
        new InProcessExecutor(Driver, DriverSlots, plan, throughBytes);

    internal virtual bool MayMergeOnDriver(Job job, TaskDefinition task) => true;

    /// <summary>An engine that owns its workers ends them after this. It may be called more than once.</summary>
    private protected virtual ValueTask StopAsync() => Driver.DisposeAsync();

    private Pipeline PipelineOf(IJobTask task) => new(SinglePartitionSource.NoRows, [Encode(Operator.Run, task)]);

    private Dataset<T> From<T>(RowSource source)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(source.Partitions ?? 1, "partitions");
        return new Dataset<T>(this, new Pipeline(source, []), default);
    }
}
