using System.Collections.Concurrent;
using System.Diagnostics;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>Spreads a plan's attempts over the workers that can run it, following the cluster as silos join and leave.</summary>
internal sealed class ClusterExecutor(TaskPlan plan, ClusterDriver driver, WorkerFilter filter, WorkerHealth health) : IPlanExecutor
{
    private static readonly TimeSpan SuspectPause = TimeSpan.FromMilliseconds(50);

    private readonly ConcurrentDictionary<RemoteWorker, RemotePlan> _plans = [];
    private readonly PeriodicTimer _ticks = new(WorkerPool.RefreshPeriod);
    private readonly Lock _gate = new();
    private int _suspects;

    public int Slots => Workers.Sum(worker => worker.Description!.Slots);

    private List<RemoteWorker> Workers => filter.Select(driver.Pool.Silos);

    /// <exception cref="SafeTaskNoWorkerException">No worker can run the plan.</exception>
    public static async ValueTask<IPlanExecutor> StartAsync(
        TaskPlan plan, ClusterDriver driver, WorkerFilter filter, WorkerHealth health, CancellationToken cancellationToken)
    {
        await WaitForWorkerAsync(driver.Pool, filter, cancellationToken).ConfigureAwait(false);

        // The driver's own build is preferred, and may be on a silo that has yet to answer.
        if (filter.LacksOwnBuild(driver.Pool.Silos))
        {
            var unknown = driver.Pool.Silos.Where(silo => silo.Description is null).Select(silo => silo.Describing);
            await Task.WhenAll(unknown).WaitAsync(cancellationToken).ConfigureAwait(false);
        }

        var executor = new ClusterExecutor(plan, driver, filter, health);
        filter.PinBuilds(executor.Workers);
        Task.Run(executor.WatchMembershipAsync, CancellationToken.None).Ignore();
        return executor;
    }

    public async ValueTask<IAttemptSlot> ReserveAsync(IAttemptSlot? failedOn, CancellationToken cancellationToken)
    {
        var previous = (Reservation?)failedOn;
        var history = previous?.History ?? new PartitionHistory(driver.MaxWorkerCrashes);
        while (history.IsSuspect && !TryAdmitSuspect())
            await Task.Delay(SuspectPause, cancellationToken);

        var lastUsable = Stopwatch.GetTimestamp();
        try
        {
            return new Reservation(this, await driver.Slots.ReserveAsync(ChooseWorkers, history.IsSuspect, cancellationToken), history);
        }
        catch when (history.IsSuspect)
        {
            DismissSuspect();
            throw;
        }

        List<RemoteWorker> ChooseWorkers()
        {
            var workers = Workers;
            var usable = workers.FindAll(worker => !worker.IsStuck);
            if (usable.Count > 0)
            {
                lastUsable = Stopwatch.GetTimestamp();
                var best = usable.Min(worker => Rank(worker, previous));
                return workers.FindAll(worker => Rank(worker, previous).CompareTo(best) <= 0);
            }

            if (Stopwatch.GetElapsedTime(lastUsable) < driver.Patience.Worker)
                return workers;

            throw previous?.TaskError is { } error && workers.Count > 0 ? error : filter.Explain(driver.Pool, driver.Patience.Worker);
        }
    }

    public bool HasUntriedWorker(IAttemptSlot failedOn) =>
        Workers.Exists(worker => ((Reservation)failedOn).History.CountFailuresOn(worker) == 0);

    public ValueTask DisposeAsync()
    {
        _ticks.Dispose();
        foreach (var remote in _plans.Values)
            remote.Dispose();

        return default;
    }

    private static async Task WaitForWorkerAsync(WorkerPool pool, WorkerFilter filter, CancellationToken cancellationToken)
    {
        var started = Stopwatch.GetTimestamp();
        await pool.RefreshAsync(WorkerPool.RefreshPeriod).WaitAsync(cancellationToken).ConfigureAwait(false);
        for (var looks = 0; filter.Select(pool.Silos).Count == 0; looks++)
        {
            // Waiting is for workers that may yet come. Those that are here and have other tasks will not change.
            if (looks > 0 && pool.MembershipError is null && pool.Silos.All(silo => silo.HasAnswered) && pool.Silos.Any(IsWorker))
                throw filter.Explain(pool, waited: null);

            var left = pool.Patience.Worker - Stopwatch.GetElapsedTime(started);
            if (left <= TimeSpan.Zero)
                throw filter.Explain(pool, pool.Patience.Worker);

            await LookAgainAsync(looks).WaitAsync(left, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
        }

        static bool IsWorker(RemoteWorker silo) => silo.OtherRelease is not null || (silo.Description is not null && !silo.IsLeaving);

        async Task LookAgainAsync(int looks)
        {
            await Task.Delay(looks == 0 ? TimeSpan.Zero : WorkerPool.RefreshPeriod / 2, cancellationToken).ConfigureAwait(false);
            await pool.RefreshAsync(TimeSpan.Zero).ConfigureAwait(false);
        }
    }

    /// <summary>Only the workers with the lowest rank are used, even if that means waiting for them.</summary>
    private (bool IsSetAside, int TimesFailed, bool IsUnproven) Rank(RemoteWorker worker, Reservation? previous) => (
        health.IsSetAside(worker),
        previous?.History.CountFailuresOn(worker) ?? 0,
        previous?.TaskError is not null && !health.HasSucceeded(worker));

    /// <summary>Suspects get at most half of the workers at a time, since more than one of them may be guilty.</summary>
    private bool TryAdmitSuspect()
    {
        lock (_gate)
        {
            if (_suspects >= Math.Max(1, Workers.Count / 2))
                return false;

            _suspects++;
            return true;
        }
    }

    private void DismissSuspect()
    {
        lock (_gate)
            _suspects--;
    }

    private async Task<AttemptResult> RunAsync(
        Reservation reservation, AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken cancellationToken)
    {
        var slot = reservation.Slot;
        var isBlamed = false;
        try
        {
            driver.CheckTimeZone(slot.Worker.Description!);
            var remotePlan = _plans.GetOrAdd(slot.Worker, worker => new RemotePlan(plan, worker));
            var end = await new RemoteAttempt(remotePlan, slot).RunAsync(id, input, output, cancellationToken);
            if (end.Result.Failure is not { } failure)
            {
                health.RecordSuccess(slot.Worker);
                return end.Result;
            }

            if (failure.Kind is FailureKind.Task or FailureKind.PermanentOnWorker)
            {
                reservation.TaskError = failure.ToException(id.Partition, id.Number, slot.Worker.Name);
                if (reservation.History.CountFailuresOn(slot.Worker) == 0 && health.RecordFailure(slot.Worker))
                    driver.Logger.WorkerSetAside(slot.Worker.Name, failure.TaskId, failure.ExceptionType);
            }

            failure = reservation.History.Record(slot, end, failure);
            isBlamed = failure.Kind == FailureKind.Permanent;
            return end.Result with { Failure = failure };
        }
        finally
        {
            driver.Slots.Release(slot);

            // The job is about to fail, and no other suspect should get at a worker before it does.
            if (slot.Claim.Alone && !isBlamed)
                DismissSuspect();
        }
    }

    private async Task WatchMembershipAsync()
    {
        while (await _ticks.WaitForNextTickAsync())
            await driver.Pool.RefreshAsync(WorkerPool.RefreshPeriod / 2);
    }

    private sealed record Reservation(ClusterExecutor Executor, RemoteSlot Slot, PartitionHistory History) : IAttemptSlot
    {
        /// <summary>What the job throws if the task failed in this slot and there is nowhere left to try.</summary>
        public Exception? TaskError { get; set; }

        public Task<AttemptResult> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken token) =>
            Executor.RunAsync(this, id, input, output, token);
    }
}
