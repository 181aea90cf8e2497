using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Jobs;

namespace SafeTasks.Engine;

/// <summary>Resources that end together, with their DI scope: those of an attempt or a job, or one worker-scoped resource.</summary>
internal sealed class ResourceLifetime(WorkerHost host, CancellationToken cancellationToken)
{
    private readonly Stack<(object Resource, TaskDefinition Task)> _owned = [];
    private readonly HashSet<object> _known = new(ReferenceEqualityComparer.Instance);
    private List<SharedResources.Entry>? _shared;
    private (AsyncServiceScope Scope, TaskDefinition Task)? _services;

    public WorkerHost Host { get; } = host;

    public CancellationToken CancellationToken { get; } = cancellationToken;

    /// <summary>What the queue supplies, if these are the resources of a job.</summary>
    public JobScope? Job { get; init; }

    /// <summary>The worker-scoped resources that are in use here.</summary>
    public IReadOnlyList<SharedResources.Entry> Shared => _shared ?? [];

    /// <summary>Whether a disposable was made or borrowed here.</summary>
    public bool Knows(object resource) => _known.Contains(resource);

    /// <summary>Records a use of a worker-scoped resource, which ends with this lifetime.</summary>
    public void Use(SharedResources.Entry shared) => (_shared ??= []).Add(shared);

    public void Own(object resource, TaskDefinition task)
    {
        if (_known.Add(resource) && !Host.SharedResources.TryLend(resource, this))
            _owned.Push((resource, task));
    }

    public object? GetService(Type type, object? key, TaskDefinition task)
    {
        if (key is null && Job?.Supply(type) is { } supplied)
            return Borrow(supplied);

        var services = ServicesFor(task);
        return Borrow(key is null ? services?.GetService(type) : (services as IKeyedServiceProvider)?.GetKeyedService(type, key));
    }

    /// <summary>The queue's scope, or else one that is opened on first use.</summary>
    public IServiceProvider? ServicesFor(TaskDefinition task)
    {
        if (Job?.Services is { } queues)
            return queues;

        if (_services is null && Host.Services?.GetService<IServiceScopeFactory>() is { } scopes)
            _services = (scopes.CreateAsyncScope(), task);

        return _services?.Scope.ServiceProvider ?? Host.Services;
    }

    /// <summary>Leaves an object's disposal to the container that made it, even if a factory hands it back as its result.</summary>
    public object? Borrow(object? service)
    {
        if (service is IDisposable or IAsyncDisposable)
            _known.Add(service);

        return service;
    }

    /// <summary>Disposes everything, newest first, whatever fails. Services go last, since any resource may be using them.</summary>
    public async ValueTask CloseAsync(Action<TaskDefinition, Exception> onError)
    {
        while (_owned.TryPop(out var owned))
            await DisposeAsync(owned.Resource, owned.Task, onError);

        if (_services is var (scope, task))
            await DisposeAsync(scope, task, onError);

        foreach (var shared in Interlocked.Exchange(ref _shared, null) ?? [])
            await Host.SharedResources.ReleaseAsync(shared);
    }

    private static async ValueTask DisposeAsync(object resource, TaskDefinition task, Action<TaskDefinition, Exception> onError)
    {
        try
        {
            if (resource is IAsyncDisposable disposable)
                await disposable.DisposeAsync();
            else
                ((IDisposable)resource).Dispose();
        }
        catch (Exception exception)
        {
            onError(task, exception);
        }
    }
}
