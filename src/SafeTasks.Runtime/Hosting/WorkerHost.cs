using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace SafeTasks.Engine;

/// <summary>One worker: its threads, services, worker-scoped resources and broadcasts.</summary>
internal sealed class WorkerHost : IAsyncDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lazy<Task> _disposal;

    // Running attempts, plus one until disposal begins.
    private int _users = 1;

    public WorkerHost(
        string name,
        IServiceProvider? services,
        int parallelism,
        SafeTaskSerializerOptions serializer,
        long broadcastCacheBytes = BroadcastCache.DefaultIdleBytes)
    {
        Name = name;
        Services = services;
        Parallelism = parallelism;
        Logger = services?.GetService<ILoggerFactory>()?.CreateLogger("SafeTasks") ?? NullLogger.Instance;
        Serializer = serializer.Logger is null ? serializer with { Logger = Logger } : serializer;
        Threads = new TaskThreads(parallelism);
        Broadcasts = new BroadcastCache(broadcastCacheBytes);
        Stopping = _stopping.Token;
        SharedResources = new SharedResources(this);
        _disposal = new(() => Task.Run(StopAsync));
    }

    public string Name { get; }

    public IServiceProvider? Services { get; }

    public int Parallelism { get; }

    public ILogger Logger { get; }

    public SafeTaskSerializerOptions Serializer { get; }

    public TaskThreads Threads { get; }

    public BroadcastCache Broadcasts { get; }

    public SharedResources SharedResources { get; }

    public CancellationToken Stopping { get; }

    /// <summary>Whether a cancelled task that does not stop is left behind even when its attempt has no timeout.</summary>
    public bool AbandonsStuckTasks { get; init; }

    /// <summary>What to do about a missing service, if the engine has its own way to register them.</summary>
    public string? ServicesRemedy { get; set; }

    /// <summary>Makes disposal wait until the result is disposed.</summary>
    public Use KeepAlive()
    {
        Interlocked.Increment(ref _users);
        return new Use(this);
    }

    /// <summary>Cancels the running attempts, waits for them, and disposes the worker-scoped resources.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    private void Leave()
    {
        if (Interlocked.Decrement(ref _users) == 0)
            _drained.TrySetResult();
    }

    private async Task StopAsync()
    {
        await _stopping.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Leave();
        await _drained.Task;
        var errors = await Threads.RunAsync(SharedResources.CloseAsync);
        Threads.Retire();
        Broadcasts.Clear();
        if (errors.Count > 1)
            throw new AggregateException("Several worker-scoped resources failed as they were disposed.", errors);

        if (errors.Count == 1)
            ExceptionDispatchInfo.Throw(errors[0]);
    }

    public readonly struct Use(WorkerHost host) : IDisposable
    {
        public void Dispose() => host.Leave();
    }
}
