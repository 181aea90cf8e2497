using System.Collections.Concurrent;
using System.Diagnostics;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>Spreads a plan's attempts over the workers that can run it, following the cluster as silos join and leave.</summary>
internal sealed class ClusterExecutor(TaskPlan plan, WorkerPool pool, WorkerFilter filter) : IPlanExecutor
{
    private readonly ConcurrentDictionary<RemoteWorker, RemotePlan> _plans = [];
    private readonly PeriodicTimer _ticks = new(WorkerPool.RefreshPeriod);

    public int Slots => filter.Select(pool.Silos).Sum(worker => worker.Description?.Slots ?? 0);

    /// <exception cref="SafeTaskNoWorkerException">No worker can run the plan.</exception>
    public static async ValueTask<IPlanExecutor> StartAsync(TaskPlan plan, WorkerPool pool, WorkerFilter filter, CancellationToken token)
    {
        var started = Stopwatch.GetTimestamp();
        await pool.RefreshAsync(WorkerPool.RefreshPeriod).WaitAsync(token).ConfigureAwait(false);
        List<RemoteWorker> workers;
        for (var looks = 0; (workers = filter.Select(pool.Silos)).Count == 0; looks++)
        {
            // Waiting is for workers that may yet come. Those that are here and have other tasks will not change.
            if (looks > 0 && pool.MembershipError is null && pool.Silos.All(silo => silo.HasAnswered) && pool.Silos.Any(IsWorker))
                throw filter.Explain(pool, waited: null);

            var left = pool.Patience.Worker - Stopwatch.GetElapsedTime(started);
            if (left <= TimeSpan.Zero)
                throw filter.Explain(pool, pool.Patience.Worker);

            await LookAgainAsync(looks).WaitAsync(left, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            token.ThrowIfCancellationRequested();
        }

        filter.PinBuilds(workers);
        var executor = new ClusterExecutor(plan, pool, filter);
        Task.Run(executor.WatchMembershipAsync, CancellationToken.None).Ignore();
        return executor;

        static bool IsWorker(RemoteWorker silo) => silo.Description is not null;

        async Task LookAgainAsync(int looks)
        {
            await Task.Delay(looks == 0 ? TimeSpan.Zero : WorkerPool.RefreshPeriod / 2, token).ConfigureAwait(false);
            await pool.RefreshAsync(TimeSpan.Zero).ConfigureAwait(false);
        }
    }

    public async ValueTask<IAttemptSlot> ReserveAsync(IAttemptSlot? failedOn, CancellationToken cancellationToken)
    {
        for (var lastSeen = Stopwatch.GetTimestamp(); ;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var changed = pool.Changed;
            var workers = filter.Select(pool.Silos);

            // A worker with a fault of its own fails fastest, and would otherwise get every retry.
            var others = workers.FindAll(worker => worker != (failedOn as RemoteAttempt)?.Worker);
            if (pool.TryReserve(others.Count > 0 ? others : workers) is { } chosen)
                return new RemoteAttempt(_plans.GetOrAdd(chosen, worker => new RemotePlan(plan, filter, worker)), pool);

            if (workers.Count > 0)
                lastSeen = Stopwatch.GetTimestamp();
            else if (Stopwatch.GetElapsedTime(lastSeen) >= pool.Patience.Worker)
                throw filter.Explain(pool, pool.Patience.Worker);

            await changed.WaitAsync(WorkerPool.RefreshPeriod, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public ValueTask DisposeAsync()
    {
        _ticks.Dispose();
        foreach (var remote in _plans.Values)
            remote.Dispose();

        return default;
    }

    private async Task WatchMembershipAsync()
    {
        while (await _ticks.WaitForNextTickAsync())
            await pool.RefreshAsync(WorkerPool.RefreshPeriod / 2);
    }
}
