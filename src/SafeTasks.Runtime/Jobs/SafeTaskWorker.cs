using System.Runtime.ExceptionServices;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Jobs;

namespace SafeTasks;

/// <summary>
/// Runs the bytes of <see cref="SafeTaskSerializer.Serialize(ITaskClosure, SafeTaskSerializerOptions)"/> as they come out of any queue.
/// The queue owns delivery, concurrency and retries. Keep one worker for the life of the process.
/// </summary>
public sealed class SafeTaskWorker : IAsyncDisposable, IDisposable
{
    // Only the factories of worker-scoped resources run on the host's threads, which start as they are needed.
    private const int Parallelism = 64;

    private readonly TaskCatalog _catalog;
    private readonly WorkerHost _host;
    private volatile bool _isDisposed;

    /// <summary>Makes a worker that runs the tasks of <paramref name="catalog"/>, and no others.</summary>
    /// <param name="catalog">The tasks that it may run.</param>
    /// <param name="services">Where resources without a factory come from. The worker does not dispose it.</param>
    /// <param name="options">Limits on what is read, and its protection.</param>
    public SafeTaskWorker(TaskCatalog catalog, IServiceProvider? services = null, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        _catalog = catalog;
        _host = new WorkerHost(Environment.MachineName, services, Parallelism, options ?? SafeTaskSerializerOptions.Default);
    }

    /// <summary>Whether tasks run under the caller's culture. By default they run under the invariant one.</summary>
    public bool UseCallerCulture { get; init; }

    internal bool HasServices => _host.Services is not null;

    /// <inheritdoc cref="RunAsync(ReadOnlyMemory{byte}, int, CancellationToken)"/>
    public Task RunAsync(ReadOnlyMemory<byte> closure, CancellationToken cancellationToken = default) =>
        RunAsync(closure, attempt: 1, cancellationToken);

    /// <summary>
    /// Finds the closure's task, makes its resources in a DI scope of their own, runs it once and disposes them. The task sees the
    /// caller's async locals, and its result is dropped. An exception from the task, a factory or a dispose is thrown as it is, unless
    /// it has one of the two types below: then it is inside a <see cref="SafeTaskJobException"/>.
    /// </summary>
    /// <param name="closure">The bytes of a closure whose task takes no input.</param>
    /// <param name="attempt">The queue's delivery count, from one, for <see cref="TaskContext.Attempt"/>.</param>
    /// <param name="cancellationToken">Reaches the task and its factories. A task that returns all the same has succeeded.</param>
    /// <exception cref="SafeTaskSerializationException">This build cannot run the bytes, and ran nothing. A newer build may.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled or the worker disposed before the task finished.</exception>
    public Task RunAsync(ReadOnlyMemory<byte> closure, int attempt, CancellationToken cancellationToken = default) =>
        ReadAndRunAsync(closure, scope: null, attempt, cancellationToken);

    /// <summary>Runs a job with the services of the DI scope that the queue opened for the message.</summary>
    /// <param name="closure">The bytes of a closure whose task takes no input.</param>
    /// <param name="scope">The services of the message's scope. The worker does not dispose it.</param>
    /// <param name="attempt">The queue's delivery count, from one, for <see cref="TaskContext.Attempt"/>.</param>
    /// <param name="cancellationToken">Reaches the task and its factories. A task that returns all the same has succeeded.</param>
    /// <exception cref="SafeTaskSerializationException">This build cannot run the bytes, and ran nothing. A newer build may.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled or the worker disposed before the task finished.</exception>
    public Task RunAsync(
        ReadOnlyMemory<byte> closure, IServiceProvider scope, int attempt = 1, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(scope);
        return ReadAndRunAsync(closure, scope, attempt, cancellationToken);
    }

    /// <summary>Cancels the running jobs, waits for them, and disposes the worker-scoped resources.</summary>
    public ValueTask DisposeAsync()
    {
        _isDisposed = true;
        return _host.DisposeAsync();
    }

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    internal IJobTask Read(ReadOnlyMemory<byte> bytes, SafeTaskSerializerOptions? options)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        return JobReader.Read(bytes, _catalog, options ?? _host.Serializer);
    }

    /// <summary>Makes the resources, calls the task and disposes them, starting on the caller's thread. Gives the task's result.</summary>
    internal async Task<object?> RunAsync(IJobTask closure, JobScope scope, int attempt, CancellationToken cancellationToken)
    {
        using var use = _host.KeepAlive();
        using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _host.Stopping);
        cancellation.Token.ThrowIfCancellationRequested();
        if (!UseCallerCulture && !scope.KeepsCulture)
            JobReader.UseInvariantCulture();

        var task = closure.Definition;
        var job = (IJobDefinition)task;
        var resources = new ResourceLifetime(_host, cancellation.Token) { Job = scope };
        using var span = Telemetry.StartAttempt([task], new AttemptId(Partition: 0, attempt, Job: default), _host.Name);
        object? result = null;
        Exception? failure = null;
        try
        {
            var worker = await job.OpenAsync(closure, new ResourceOwner(resources, task, new TaskContext(attempt: attempt)));
            result = await job.CallAsync(worker, scope.UsesResult, cancellation.Token);
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        // From here on the token no longer counts: calling a finished job cancelled would make its queue run it again.
        var wasCancelled = failure is OperationCanceledException
            && (cancellationToken.IsCancellationRequested || _host.Stopping.IsCancellationRequested);
        await resources.CloseAsync((_, exception) => failure ??= exception);
        span.End(failure?.GetType().ToString());
        if (failure is not null && scope.JudgesByType && !wasCancelled)
            failure = SafeTaskJobException.Disambiguate(task.Id, failure);
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);

        return result;
    }

    private async Task ReadAndRunAsync(
        ReadOnlyMemory<byte> bytes, IServiceProvider? scope, int attempt, CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(attempt);

        // A task that blocks must not hold up the caller's receive loop, nor use its synchronization context.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var closure = JobReader.Read(bytes, _catalog, _host.Serializer);
        await RunAsync(closure, new JobScope(scope) { JudgesByType = true }, attempt, cancellationToken);
    }
}
