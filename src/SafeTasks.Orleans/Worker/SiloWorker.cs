using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Cluster;

/// <summary>A silo's worker: the tasks that it may run, and the plans and attempts that drivers have open on it.</summary>
internal sealed class SiloWorker : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    private readonly ConcurrentDictionary<Guid, OpenPlan> _plans = [];
    private readonly ConcurrentDictionary<Guid, OpenAttempt> _attempts = [];
    private readonly Lock _opening = new();
    private readonly TaskCatalog _catalog;
    private readonly WorkerHost _host;
    private readonly WorkerSlots _slots;
    private readonly LeaseKeeper _leases;
    private readonly Lazy<WorkerDescription> _description;
    private readonly TimeSpan _drainTimeout;
    private readonly TimeSpan _stopTimeout;
    private volatile bool _isLeaving;

    public SiloWorker(IOptions<OrleansWorkerOptions> options, IOptions<HostOptions> host, ILocalSiloDetails silo, IServiceProvider services)
    {
        var settings = options.Value;
        _catalog = new TaskCatalog(settings.Catalogs.SelectMany(catalog => catalog).Concat(BuiltInTasks.All));
        _host = new WorkerHost(silo.Name, services, settings.Parallelism, settings.Serializer, settings.BroadcastCacheBytes)
        {
            AbandonsStuckTasks = true,
            Broadcasts = { RecallsEvicted = true },
            SharedResources = { MaxIdle = settings.MaxIdleWorkerResources },
        };
        _leases = ActivatorUtilities.CreateInstance<LeaseKeeper>(services);
        _slots = new WorkerSlots(settings.Parallelism, _leases);
        _description = new(() => new WorkerDescription(
            silo.Name,
            settings.Parallelism,
            _catalog.ToDictionary(task => task.Id, TaskVersion.Of),
            TimeZoneSummary.Of(TimeZoneInfo.Local)));

        // Together at most half of the budget. The rest is for Orleans, which has the application's grains to deactivate.
        var budget = (host.Value.ShutdownTimeout == Timeout.InfiniteTimeSpan ? new HostOptions() : host.Value).ShutdownTimeout;
        _drainTimeout = settings.DrainTimeout ?? budget / 3;
        _stopTimeout = budget / 6;
    }

    // The first stage to stop, so that attempts finish and resources are disposed while the silo and its services still work.
    public void Participate(ISiloLifecycle lifecycle) =>
        lifecycle.Subscribe<SiloWorker>(ServiceLifecycleStage.Active, _ => Task.CompletedTask, StopAsync);

    public Reply<WorkerDescription?> Describe() => _isLeaving ? Reply<WorkerDescription?>.Leaving : _description.Value;

    public async Task<Reply<ClaimState>> ClaimAsync(ClaimMessage claim, TimeSpan wait)
    {
        var state = _isLeaving ? ClaimState.Busy : await _slots.ClaimAsync(claim, wait);
        return _isLeaving ? Reply<ClaimState>.Leaving : state;
    }

    public Reply<PlanReceipt> Prepare(PlanOffer message)
    {
        if (_isLeaving)
            return Reply<PlanReceipt>.Leaving;

        try
        {
            lock (_opening)
            {
                if (FindPlan(message.Id) is not { } plan)
                {
                    var received = new ReceivedPlan(PlanMessage.Decode(message.Plan), task => task.FindIn(_catalog), _host);
                    plan = _plans[message.Id] = new OpenPlan(received, message.Lease);
                    plan.Lease.Ended.UnsafeRegister(_ => _plans.TryRemove(new(message.Id, plan)), null);
                    _leases.Watch(plan.Lease);
                }

                return new PlanReceipt(plan.FindMissingParts(), Refusal: null);
            }
        }
        catch (SafeTaskSerializationException refusal)
        {
            return new PlanReceipt([], AttemptMessages.Encode(TaskFailure.From(refusal.TaskId, rowIndex: null, refusal)));
        }
    }

    public Reply<bool> Upload(Guid plan, int part, int offset, ReadOnlyMemory<byte>[] pieces) =>
        _isLeaving ? Reply<bool>.Leaving
        : FindPlan(plan)?.Upload(part, offset, pieces) == true ? true
        : Reply<bool>.NotOpen;

    public Reply<bool> Start(AttemptStart message)
    {
        lock (_opening)
        {
            if (FindAttempt(message.Id) is not null)
                return true;

            if (_isLeaving)
                return Reply<bool>.Leaving;

            if (FindPlan(message.Plan) is not { } plan || plan.FindMissingParts().Length > 0 || !_slots.TryBegin(message.Id))
                return Reply<bool>.NotOpen;

            var attempt = _attempts[message.Id] = new OpenAttempt(message, plan, _host, _slots);
            attempt.Gone.ContinueWith(_ => _attempts.TryRemove(new(message.Id, attempt)), TaskScheduler.Default).Ignore();
            _leases.Watch(attempt.Lease);
            return true;
        }
    }

    public async Task<Reply<bool>> WriteAsync(Guid attempt, PacketBatch? input, TimeSpan wait) =>
        FindAttempt(attempt) is { } open ? await open.WriteAsync(input, wait) : Reply<bool>.NotOpen;

    public async Task<Reply<AttemptOutput>> ReadAsync(Guid attempt, int sequence, TimeSpan wait) =>
        FindAttempt(attempt) is { } open
            ? await open.ReadAsync(sequence, wait) with { IsLeaving = _isLeaving }
            : Reply<AttemptOutput>.NotOpen;

    public Task<bool> CloseAttemptAsync(Guid id, TimeSpan wait)
    {
        lock (_opening)
        {
            _slots.Withdraw(id);
            return FindAttempt(id)?.CloseAsync(wait) ?? Task.FromResult(true);
        }
    }

    public OpenPlan? FindPlan(Guid id)
    {
        var plan = _plans.GetValueOrDefault(id);
        plan?.Lease.Renew();
        return plan?.Lease.Ended.IsCancellationRequested == false ? plan : null;
    }

    /// <summary>For a host that is disposed without being stopped. It does not wait for tasks.</summary>
    public void Dispose()
    {
        _isLeaving = true;
        _host.DisposeAsync().AsTask().Ignore();
    }

    private OpenAttempt? FindAttempt(Guid id)
    {
        var attempt = _attempts.GetValueOrDefault(id);
        attempt?.Lease.Renew();
        return attempt;
    }

    private async Task StopAsync(CancellationToken budget)
    {
        lock (_opening)
            _isLeaving = true;

        var settled = Task.WhenAll(_attempts.Values.Select(attempt => attempt.Settled));
        await settled.WaitAsync(_drainTimeout, budget).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var disposing = _host.DisposeAsync().AsTask();
        await Task.WhenAll(disposing, settled).WaitAsync(_stopTimeout, budget).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!disposing.IsCompleted || _attempts.Values.Any(attempt => attempt.IsRunning))
            _host.Logger.StoppingWithTasks(_host.Name);

        // Orleans logs what a resource threw, and goes on.
        if (disposing.IsFaulted)
            await disposing;
    }
}
