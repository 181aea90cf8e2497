using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Cluster;

/// <summary>The silos that Orleans says are alive. A silo answers that from memory, so no job waits for the membership store.</summary>
internal sealed class WorkerPool(IGrainFactory grains, GatewayList gateways, Patience patience, ILogger logger)
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Route _anySilo = new(silo: null, grains, gateways, timeout: 2 * RefreshPeriod);
    private Task _refresh = Task.CompletedTask;
    private long _refreshedAt;
    private long _version;

    public Patience Patience => patience;

    public IReadOnlyList<RemoteWorker> Silos { get; private set; } = [];

    /// <summary>Why the list of silos could not be read the last time, if it could not.</summary>
    public Exception? MembershipError { get; private set; }

    private Overload Overload => field ??= new(_anySilo, patience, logger);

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

    private async Task ReadMembershipAsync()
    {
        RequestContext.Clear();
        var before = Silos;
        try
        {
            Apply(await ReadMembersAsync());
            MembershipError = null;
        }
        catch (Exception error)
        {
            MembershipError = error;
        }

        foreach (var silo in Silos)
            silo.DescribeIfNeeded();

        // A newcomer is given a moment to answer, so that a job that starts now can count on it.
        await Task.WhenAll(Silos.Except(before).Select(silo => silo.Describing))
            .WaitAsync(RefreshPeriod)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (_gate)
            _refreshedAt = Stopwatch.GetTimestamp();
    }

    private async Task<Members> ReadMembersAsync()
    {
        var result = await _anySilo.TryCallAsync(grain => grain.GetMembersAsync(), CancellationToken.None);
        if (result is { Reply: null, HadRoute: true })
            result = await _anySilo.TryCallAsync(grain => grain.GetMembersAsync(), CancellationToken.None);

        if (result.Reply?.Value is { } members)
            return members;

        if (result.IsShed || Silos.Any(silo => silo is { HasAnswered: true, Description: not null }))
            throw result.Error!;

        // Perhaps no silo understands the call. Orleans can still name them, for an error that says what each one runs.
        var reading = grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true);
        reading.Ignore();
        return new Members(_version, [.. (await reading.WaitAsync(patience.Call)).Keys]);
    }

    private void Apply(Members members)
    {
        // One silo may hear news later than another. A lower version with none of the same silos is a cluster that began anew.
        var known = Silos.ToDictionary(worker => worker.Silo);
        if (members.Version < _version && members.Active.Any(known.ContainsKey))
            return;

        _version = members.Version;
        if (known.Count == members.Active.Length && members.Active.All(known.ContainsKey))
            return;

        gateways.Refresh();
        Silos = [.. members.Active.Order().Select(silo => known.Remove(silo, out var worker) ? worker : Meet(silo))];
        foreach (var gone in known.Values)
            gone.Leave();
    }

    private RemoteWorker Meet(SiloAddress silo) => new(silo, new Route(silo, grains, gateways, patience.Call), Overload, patience);
}
