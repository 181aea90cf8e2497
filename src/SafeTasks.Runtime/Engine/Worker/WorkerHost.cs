using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>One worker: its threads, services, worker-scoped resources and broadcasts. Every way of running a task ends here.</summary>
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

    /// <summary>Runs one attempt. A failure is in the result; only cancellation throws, once the resources are disposed.</summary>
    public Task<AttemptResult> RunAsync(AttemptRequest request, IBroadcastSource? broadcasts, CancellationToken cancellationToken) =>
        RunAsync(request, stage => ClosureCodec.Decode(stage.Closure!.Bytes, stage.Task, Serializer, broadcasts), cancellationToken);

    /// <summary>Runs a task without input once, for a caller that owns the retries. Throws the task's own exception.</summary>
    public async Task RunJobAsync(ITaskClosure closure, int attempt, CancellationToken cancellationToken)
    {
        var id = new AttemptId(Partition: 0, attempt, Activity.Current?.Context ?? default);
        var request = new AttemptRequest(id, [new PlanStage(Operator.Run, closure.Definition, null)], new ArrayRows(default), Drain: null);
        var result = await RunAsync(request, _ => closure, cancellationToken).ConfigureAwait(false);
        if (result.Failure?.Exception is { } exception)
            ExceptionDispatchInfo.Throw(exception);
    }

    /// <summary>Makes disposal wait for an attempt, which may be running on another machine.</summary>
    public async Task<AttemptResult> KeepAliveAsync(Func<Task<AttemptResult>> attempt)
    {
        Interlocked.Increment(ref _users);
        try
        {
            return await attempt();
        }
        finally
        {
            Leave();
        }
    }

    /// <summary>Cancels the running attempts, waits for them, and disposes the worker-scoped resources.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    private Task<AttemptResult> RunAsync(AttemptRequest request, Func<PlanStage, ITaskClosure> decode, CancellationToken token) =>
        Threads.RunAsync(() => KeepAliveAsync(async () =>
        {
            using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(token, Stopping);
            cancellation.Token.ThrowIfCancellationRequested();
            using var span = Telemetry.StartAttempt(request, Name);
            var context = new TaskContext(request.Id.Partition, request.Id.Number);
            var result = await new Attempt(this, context, cancellation).RunAsync(request, decode);
            span.End(result.Failure?.ExceptionType);
            return result;
        }));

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
}
