using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>
/// Runs the bytes of <see cref="SafeTaskSerializer.Serialize(ITaskClosure, SafeTaskSerializerOptions)"/> as they come out of any queue.
/// The queue owns delivery, concurrency and retries. Keep one worker for the life of the process.
/// </summary>
public sealed class SafeTaskWorker : IAsyncDisposable, IDisposable
{
    // Threads start only as they are needed, so this is merely well above the concurrency that queues are run with.
    private const int Parallelism = 64;

    private readonly TaskCatalog _catalog;
    private readonly WorkerHost _host;
    private volatile bool _isDisposed;

    /// <summary>Makes a worker that runs the tasks of <paramref name="catalog"/>, and no others.</summary>
    /// <param name="catalog">The tasks that it may run.</param>
    /// <param name="services">Where resources without a factory come from. The worker does not dispose it.</param>
    /// <param name="options">Limits on what is read.</param>
    public SafeTaskWorker(TaskCatalog catalog, IServiceProvider? services = null, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        _catalog = catalog;
        _host = new WorkerHost(Environment.MachineName, services, Parallelism, options ?? SafeTaskSerializerOptions.Default);
    }

    /// <inheritdoc cref="RunAsync(ReadOnlyMemory{byte}, int, CancellationToken)"/>
    public Task RunAsync(ReadOnlyMemory<byte> closure, CancellationToken cancellationToken = default) =>
        RunAsync(closure, attempt: 1, cancellationToken);

    /// <summary>
    /// Finds the closure's task, makes its resources in a DI scope of their own, runs it once and disposes them.
    /// An exception from the task, a factory or a dispose is thrown as it is. The task's result is dropped.
    /// </summary>
    /// <param name="closure">The bytes of a closure whose task takes no input.</param>
    /// <param name="attempt">The queue's delivery count, from one, for <see cref="TaskContext.Attempt"/>.</param>
    /// <param name="cancellationToken">Reaches the task and its factories.</param>
    /// <exception cref="SafeTaskSerializationException">This build cannot run the bytes, and ran nothing. A newer build may.</exception>
    public async Task RunAsync(ReadOnlyMemory<byte> closure, int attempt, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(attempt);

        // Reading builds sorted collections and runs initializers, so it needs the same culture as the task.
        var job = await _host.Threads.RunAsync(() => Task.FromResult(Read(closure))).ConfigureAwait(false);
        await _host.RunJobAsync(job, attempt, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Cancels the running jobs, waits for them, and disposes the worker-scoped resources.</summary>
    public ValueTask DisposeAsync()
    {
        _isDisposed = true;
        return _host.DisposeAsync();
    }

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    private IJobTask Read(ReadOnlyMemory<byte> bytes)
    {
        var closure = SafeTaskSerializer.Deserialize(bytes, _catalog, _host.Serializer);
        return closure as IJobTask ?? throw new SafeTaskSerializationException(
            closure.Definition.Id, "", "it takes input rows, so it cannot run as a job. Give its closure to an engine's operator.");
    }
}
