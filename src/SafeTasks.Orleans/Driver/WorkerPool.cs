using System.Diagnostics;

namespace SafeTasks.Cluster;

/// <summary>The silos that Orleans says are alive, and how busy this driver keeps each.</summary>
internal sealed class WorkerPool(IGrainFactory grains, Patience patience)
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task _refresh = Task.CompletedTask;
    private long _refreshedAt;
    private long _managementKey;

    public Patience Patience => patience;

    public IReadOnlyList<RemoteWorker> Silos { get; private set; } = [];

    /// <summary>Why the list of silos could not be read the last time, if it could not.</summary>
    public Exception? MembershipError { get; private set; }

    /// <summary>Ends when a slot is freed or the silos have been looked at again.</summary>
    public Task Changed => Volatile.Read(ref _changed).Task;

    /// <summary>Reads the membership unless that was done within <paramref name="maxAge"/>. Never throws.</summary>
    public Task RefreshAsync(TimeSpan maxAge)
    {
        lock (_gate)
        {
            return Stopwatch.GetElapsedTime(_refreshedAt) < maxAge ? Task.CompletedTask
                : _refresh.IsCompleted ? _refresh = Task.Run(ReadMembershipAsync)
                : _refresh;
        }
    }

    /// <summary>Takes a slot on the least busy of some workers, if one has room.</summary>
    public RemoteWorker? TryReserve(IEnumerable<RemoteWorker> workers)
    {
        lock (_gate)
        {
            var best = workers.Where(worker => Load(worker) < 1).Shuffle().MinBy(Load);
            best?.Busy += 1;
            return best;
        }

        static double Load(RemoteWorker worker) => worker.Description is { } description ? (double)worker.Busy / description.Slots : 1;
    }

    public void Release(RemoteWorker worker)
    {
        lock (_gate)
            worker.Busy--;

        SignalChange();
    }

    private void SignalChange() => Interlocked.Exchange(ref _changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    private async Task ReadMembershipAsync()
    {
        try
        {
            RequestContext.Clear();
            var reading = grains.GetGrain<IManagementGrain>(_managementKey).GetHosts(onlyActive: true);
            reading.Ignore();
            var alive = await reading.WaitAsync(patience.Call);
            var known = Silos.ToDictionary(worker => worker.Silo);
            Silos = [.. alive.Keys.Order().Select(silo => known.Remove(silo, out var worker) ? worker : new(silo, grains, patience))];
            MembershipError = null;
            foreach (var gone in known.Values)
                gone.Leave();
        }
        catch (Exception error)
        {
            // That grain, or the way to it, may be on the silo that failed. Another key takes another way.
            (MembershipError, _managementKey) = (error, Random.Shared.NextInt64());
        }

        await Task.WhenAll(Silos.Select(worker => worker.DescribeIfNeededAsync()));
        lock (_gate)
            _refreshedAt = Stopwatch.GetTimestamp();

        SignalChange();
    }
}
