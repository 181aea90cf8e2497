using System.Collections.Concurrent;
using System.Diagnostics;

namespace SafeTasks.Isolation;

/// <summary>
/// An engine's worker processes. Each runs one attempt at a time, so a crash has one victim. Jobs take turns at them, and the pool
/// grows when no turn comes, so that one job's hung tasks hold up no other.
/// </summary>
internal sealed class WorkerPool : IAsyncDisposable
{
    private static readonly TimeSpan GrowAfter = TimeSpan.FromSeconds(2);

    private readonly ConcurrentStack<WorkerProcess> _idle = [];
    private readonly WorkerLauncher _launcher;
    private readonly SemaphoreSlim _turns;
    private readonly Lazy<Task> _disposal;
    private long _lastTurn;

    public WorkerPool(IsolatedEngineOptions options)
    {
        Parallelism = options.Parallelism;
        _launcher = new WorkerLauncher(options);
        _turns = new SemaphoreSlim(Parallelism);
        _disposal = new(() => Task.Run(StopAsync));
    }

    public int Parallelism { get; }

    public async Task WaitForTurnAsync(CancellationToken cancellationToken)
    {
        while (!await _turns.WaitAsync(GrowAfter, cancellationToken) && !TryGrow())
        {
        }

        Volatile.Write(ref _lastTurn, Stopwatch.GetTimestamp());
    }

    /// <summary>Lends a worker for the turn that was waited for, and ends that turn.</summary>
    public async Task<T> UseTurnAsync<T>(Func<WorkerProcess, Task<T>> use, CancellationToken cancellationToken)
    {
        WorkerProcess? worker = null;
        try
        {
            cancellationToken.ThrowIfCancellationRequested();
            worker = await TakeAsync();
            return await use(worker);
        }
        finally
        {
            if (worker is not null)
                _idle.Push(worker);

            _turns.Release();
        }
    }

    /// <summary>Ends the processes. The engine has stopped its attempts by then, so all are idle.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    /// <summary>Of all who have waited in vain, one gets a turn that is new.</summary>
    private bool TryGrow()
    {
        var last = Volatile.Read(ref _lastTurn);
        return Stopwatch.GetElapsedTime(last) >= GrowAfter
            && Interlocked.CompareExchange(ref _lastTurn, Stopwatch.GetTimestamp(), last) == last;
    }

    private async Task<WorkerProcess> TakeAsync()
    {
        while (_idle.TryPop(out var worker))
        {
            if (!worker.HasExited)
                return worker;

            await worker.DisposeAsync();
        }

        return _launcher.Start();
    }

    private async Task StopAsync()
    {
        await Task.WhenAll(_idle.Select(worker => worker.DisposeAsync().AsTask()));
        _launcher.Dispose();
    }
}
