using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Cluster;

/// <summary>What all the jobs of one engine share.</summary>
internal sealed class ClusterDriver
{
    private readonly TimeZoneSummary _timeZone = TimeZoneSummary.Of(TimeZoneInfo.Local);
    private readonly ConcurrentDictionary<long, bool> _zonesWarnedOf = [];

    public ClusterDriver(IClusterClient client, OrleansEngineOptions options, ILogger logger)
    {
        Patience = new Patience(options.WorkerTimeout);
        Pool = new WorkerPool(client, new GatewayList(client.ServiceProvider, logger), Patience, logger);
        Slots = new SlotBroker(Patience);
        MaxWorkerCrashes = options.MaxWorkerCrashes;
        Logger = logger;
    }

    public Patience Patience { get; }

    public WorkerPool Pool { get; }

    public SlotBroker Slots { get; }

    public int MaxWorkerCrashes { get; }

    public ILogger Logger { get; }

    /// <summary>Warns once for each time zone other than the driver's.</summary>
    public void CheckTimeZone(WorkerDescription worker)
    {
        if (worker.TimeZone.Offsets != _timeZone.Offsets && _zonesWarnedOf.TryAdd(worker.TimeZone.Offsets, true))
            Logger.OtherTimeZone(worker.Name, worker.TimeZone.Id, _timeZone.Id);
    }
}
