using Orleans.Runtime.Messaging;

namespace SafeTasks.Cluster;

/// <summary>The worker's side of <see cref="LoadShedding"/>: a lease does not run out while its driver may be unable to renew it.</summary>
internal sealed class LeaseKeeper(IOverloadDetector thisSilo, IGrainFactory grains)
{
    public void Watch(Lease lease) => Task.Run(() => WatchAsync(lease)).Ignore();

    private async Task WatchAsync(Lease lease)
    {
        RequestContext.Clear();
        var period = lease.Duration / 4;
        while (true)
        {
            await Task.Delay(period, lease.Ended).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (lease.Ended.IsCancellationRequested || lease.Silence > LoadShedding.MaxTimeouts * lease.Duration)
                return;

            if (lease.Silence > period && (thisSilo.IsOverloaded || await IsAnySiloSheddingAsync(period)))
                lease.Extend();
        }
    }

    private async Task<bool> IsAnySiloSheddingAsync(TimeSpan wait)
    {
        var asking = grains.GetGrain<IManagementGrain>(0).GetRuntimeStatistics([]);
        asking.Ignore();
        await Task.WhenAny(asking, Task.Delay(wait));
        return asking.IsCompletedSuccessfully && (await asking).Any(silo => silo.IsOverloaded);
    }
}
