using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.Cluster;

/// <summary>A silo's worker: the tasks that it may run, and the plans and attempts that drivers have open on it.</summary>
internal sealed class SiloWorker : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    private readonly ConcurrentDictionary<Guid, OpenPlan> _plans = [];
    private readonly ConcurrentDictionary<Guid, OpenAttempt> _attempts = [];
    private readonly Lock _opening = new();
    private readonly TaskCatalog _catalog;
    private readonly WorkerHost _host;
    private readonly SemaphoreSlim _slots;
    private readonly Lazy<WorkerDescription> _description;

    public SiloWorker(IOptions<OrleansWorkerOptions> options, ILocalSiloDetails silo, IServiceProvider services)
    {
        var settings = options.Value;
        _catalog = new TaskCatalog(settings.Catalogs.SelectMany(catalog => catalog).Append(ReadLinesTask.Instance));
        _host = new WorkerHost(silo.Name, services, settings.Parallelism, settings.Serializer, settings.BroadcastCacheBytes);
        _slots = new SemaphoreSlim(settings.Parallelism);
        _description = new(() => new WorkerDescription(silo.Name, settings.Parallelism, _catalog.ToDictionary(t => t.Id, TaskVersion.Of)));
    }

    // The first stage to stop, so that resources are disposed while the silo and its services still work.
    public void Participate(ISiloLifecycle lifecycle) =>
        lifecycle.Subscribe<SiloWorker>(
            ServiceLifecycleStage.Active, _ => Task.CompletedTask, patience => _host.DisposeAsync().AsTask().WaitAsync(patience));

    public WorkerDescription? Describe() => _host.Stopping.IsCancellationRequested ? null : _description.Value;

    public Reply<PlanReceipt> Prepare(PlanMessage message)
    {
        try
        {
            lock (_opening)
            {
                if (FindPlan(message.Id) is not { } plan)
                {
                    plan = _plans[message.Id] = new OpenPlan(message, _catalog, _host);
                    plan.Lease.Ended.UnsafeRegister(_ => _plans.TryRemove(new(message.Id, plan)), null);
                }

                return new PlanReceipt(plan.FindMissingParts(), Refusal: null);
            }
        }
        catch (SafeTaskSerializationException refusal)
        {
            return new PlanReceipt([], FailureMessage.From(TaskFailure.From(refusal.TaskId, rowIndex: null, refusal)));
        }
    }

    public bool Start(AttemptMessage message)
    {
        lock (_opening)
        {
            if (FindAttempt(message.Id) is not null)
                return true;

            if (FindPlan(message.Plan) is not { } plan || plan.FindMissingParts().Length > 0)
                return false;

            var attempt = _attempts[message.Id] = new OpenAttempt(message, plan, _host, _slots);
            attempt.Gone.ContinueWith(_ => _attempts.TryRemove(new(message.Id, attempt)), TaskScheduler.Default).Ignore();
            return true;
        }
    }

    public OpenPlan? FindPlan(Guid id)
    {
        var plan = _plans.GetValueOrDefault(id);
        plan?.Lease.Renew();
        return plan?.Lease.Ended.IsCancellationRequested == false ? plan : null;
    }

    public OpenAttempt? FindAttempt(Guid id)
    {
        var attempt = _attempts.GetValueOrDefault(id);
        attempt?.Lease.Renew();
        return attempt;
    }

    /// <summary>For a host that is disposed without being stopped. It does not wait for tasks.</summary>
    public void Dispose() => _host.DisposeAsync().AsTask().Ignore();
}
