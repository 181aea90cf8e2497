using System.Diagnostics;
using System.Net.Sockets;
using Orleans.Runtime.Placement;

namespace SafeTasks.Cluster;

/// <summary>How one call ended: with a reply, or with an error.</summary>
/// <param name="Reply">The reply, if it came from the right silo.</param>
/// <param name="Error">Why there is none.</param>
/// <param name="HadRoute">Whether the call itself failed, on a route that had been found to work.</param>
internal readonly record struct CallResult<T>(Reply<T>? Reply, Exception? Error = null, bool HadRoute = false)
{
    /// <summary>Whether the error is about the call, such as one that cannot be serialized, and not about silos or the network.</summary>
    public bool IsRefusal => Error is not (null or TimeoutException or OperationCanceledException or OrleansException
        or IOException or SocketException or ObjectDisposedException);

    /// <summary>Whether a gateway rejected the call because of <see cref="LoadShedding"/>.</summary>
    public bool IsShed => Error is GatewayTooBusyException;
}

/// <summary>
/// A way to one silo, or to any if none is given. A grain's key decides its gateway and its directory silo, and either may be
/// frozen or know nothing of SafeTasks. So after an error, keys are tried in quick succession, and the first to answer is kept.
/// </summary>
internal sealed class Route(SiloAddress? silo, IGrainFactory grains, GatewayList gateways, TimeSpan timeout)
{
    private const int MaxFailedProbes = 6;

    // Never in a burst: a gateway that cannot decode a message leaves those behind it unread until more arrive.
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private Task<IWorkerGrain>? _way;

    /// <summary>Calls once, and never throws.</summary>
    public async Task<CallResult<T>> TryCallAsync<T>(Func<IWorkerGrain, Task<Reply<T>>> call, CancellationToken cancellationToken)
    {
        Task<IWorkerGrain> way;
        lock (_gate)
            way = _way ??= Task.Run(FindAsync, CancellationToken.None);

        way.Ignore();
        try
        {
            var grain = await way.WaitAsync(cancellationToken);
            return new(await CallAsync(grain, call).WaitAsync(timeout, cancellationToken));
        }
        catch (Exception error)
        {
            if (!cancellationToken.IsCancellationRequested)
                Abandon(way);

            var explained = error is GatewayTooBusyException ? new GatewayTooBusyException(LoadShedding.Advice) : error;
            return new(Reply: null, explained, HadRoute: way.IsCompletedSuccessfully);
        }
    }

    /// <summary>Null unless the silo turns out to run another release, in which case this says so.</summary>
    public async Task<string?> FindOtherReleaseAsync()
    {
        try
        {
            RequestContext.Set(Release.ProtocolKey, Release.Protocol);
            var grain = grains.GetGrain<IReleaseCheck>(WorkerGrain.NewId(silo));
            var reply = await CallAsync(grain, grain => grain.CheckReleaseAsync()).WaitAsync(timeout);
            return reply.Value is null ? null : Release.DescribeMismatch("0.1", Release.Name);
        }
        catch (Exception error)
        {
            return error is NotSupportedException && error.Message.StartsWith(WorkerGrain.MismatchPrefix, StringComparison.Ordinal)
                ? error.Message[WorkerGrain.MismatchPrefix.Length..]
                : null;
        }
    }

    private Task<Reply<T>> CallAsync<TGrain, T>(TGrain grain, Func<TGrain, Task<Reply<T>>> call)
    {
        // The caller may stop waiting, so the error is marked as seen.
        var pending = CallInPlaceAsync();
        pending.Ignore();
        return pending;

        async Task<Reply<T>> CallInPlaceAsync()
        {
            if (silo is not null)
                RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);

            var reply = await call(grain);
            return reply.Status == ReplyStatus.Misplaced ? throw new SiloUnavailableException("It hosts no SafeTasks grains.") : reply;
        }
    }

    private void Abandon(Task<IWorkerGrain> way)
    {
        lock (_gate)
        {
            if (_way == way)
                _way = null;
        }
    }

    private async Task<IWorkerGrain> FindAsync()
    {
        RequestContext.Clear();
        var found = new TaskCompletionSource<IWorkerGrain>(TaskCreationOptions.RunContinuationsAsynchronously);
        var started = Stopwatch.GetTimestamp();
        var failures = 0;
        Exception? shed = null;
        do
        {
            var probe = ProbeAsync(found);
            probe.Ignore();
            await Task.WhenAny(found.Task, probe, Task.Delay(ProbeInterval));
            if (found.Task.IsCompleted)
                return await found.Task;

            shed ??= probe.Exception?.InnerException as GatewayTooBusyException;
            if (!probe.IsCompleted)
                gateways.Refresh();
            else if (++failures == MaxFailedProbes)
                await (shed is null ? probe : Task.FromException(shed));
        }
        while (Stopwatch.GetElapsedTime(started) < timeout);

        throw shed ?? new TimeoutException("No call came back.");
    }

    private async Task ProbeAsync(TaskCompletionSource<IWorkerGrain> found)
    {
        var grain = grains.GetGrain<IWorkerGrain>(WorkerGrain.NewId(silo));
        await CallAsync(grain, grain => grain.PingAsync());
        found.TrySetResult(grain);
    }
}
