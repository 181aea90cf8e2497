using System.Collections.Immutable;
using System.Diagnostics;

namespace SafeTasks.Engine;

/// <summary>Who is told how a job is going.</summary>
internal readonly record struct JobObservers(IProgress<JobProgress>? Progress, TaskCounters? Counters)
{
    /// <summary>Where the rows of each <see cref="SkipRule"/> go.</summary>
    public ImmutableDictionary<Guid, FailedRows>? FailedRows { get; init; }
}

/// <summary>One action, from its start to its result. It runs one plan, and more for each <c>ReduceByKey</c> and merge.</summary>
internal sealed class Job : IDisposable
{
    private readonly CancellationToken _callerToken;
    private readonly CancellationTokenSource _cancellation;
    private readonly TimedSpan _span;
    private int _phases;

    public Job(SafeTaskEngine engine, string action, JobObservers observers, CancellationToken cancellationToken)
    {
        Engine = engine;
        Observers = observers;
        _callerToken = cancellationToken;
        _cancellation = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, engine.Driver.Stopping);
        CancellationToken = _cancellation.Token;
        _span = Telemetry.StartJob(action);
    }

    public SafeTaskEngine Engine { get; }

    public JobObservers Observers { get; }

    public CancellationToken CancellationToken { get; }

    public ActivityContext Trace => _span.Context;

    /// <summary>Runs an action away from the caller's thread and synchronization context, which driver code may then ignore.</summary>
    public static Task<T> RunAsync<T>(
        SafeTaskEngine engine, string action, JobObservers observers, Func<Job, Task<T>> body, CancellationToken cancellationToken) =>
        Task.Run(
            async () =>
            {
                using var job = new Job(engine, action, observers, cancellationToken);
                var result = await job.WatchAsync(() => new ValueTask<T>(body(job)));
                job.Succeed();
                return result;
            },
            cancellationToken);

    /// <summary>Runs a step of the job. If it fails, the span says so, and a cancellation is traced to its cause.</summary>
    public async ValueTask<T> WatchAsync<T>(Func<ValueTask<T>> step)
    {
        try
        {
            ThrowIfStopped();
            return await step().ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            _span.End(exception.GetType().ToString());
            if (exception is OperationCanceledException)
                ThrowIfStopped();

            throw;
        }
    }

    public void ThrowIfStopped()
    {
        _callerToken.ThrowIfCancellationRequested();
        ObjectDisposedException.ThrowIf(Engine.Driver.Stopping.IsCancellationRequested, Engine);
    }

    public int BeginPhase() => _phases++;

    public void Succeed() => _span.End(errorType: null);

    public void Dispose()
    {
        _span.Dispose();
        _cancellation.Dispose();
    }
}
