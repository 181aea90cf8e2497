using System.Security.Cryptography;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>The resources with <see cref="ResourceScope.Worker"/>: one for each factory, type and set of arguments.</summary>
internal sealed class SharedResources(WorkerHost host)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Key, Task> _resources = [];
    private readonly Stack<ResourceLifetime> _lifetimes = [];
    private readonly HashSet<object> _held = new(ReferenceEqualityComparer.Instance);

    public bool Holds(object resource)
    {
        lock (_gate)
            return _held.Contains(resource);
    }

    public Task<T> GetAsync<T>(
        string factory, ReadOnlyMemory<byte>[] arguments, TaskDefinition task, Func<ResourceOwner, ValueTask<T>> create)
    {
        var key = new Key(factory, typeof(T), string.Concat(arguments.Select(bytes => Convert.ToHexString(SHA256.HashData(bytes.Span)))));
        lock (_gate)
        {
            // It starts afresh on a worker thread, so that it belongs to no attempt and outlives the one that asked first.
            if (!_resources.TryGetValue(key, out var resource))
                _resources[key] = resource = host.Threads.RunAsync(() => CreateAsync(key, task, create));

            return (Task<T>)resource;
        }
    }

    /// <summary>Disposes them all, newest first, and returns what that threw.</summary>
    public async Task<List<Exception>> CloseAsync()
    {
        while (FindUnfinished() is { } creation)
            await creation.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        List<Exception> errors = [];
        while (_lifetimes.TryPop(out var lifetime))
            await lifetime.CloseAsync((_, exception) => errors.Add(exception));

        return errors;
    }

    private Task? FindUnfinished()
    {
        lock (_gate)
            return _resources.Values.FirstOrDefault(creation => !creation.IsCompleted);
    }

    private async Task<T> CreateAsync<T>(Key key, TaskDefinition task, Func<ResourceOwner, ValueTask<T>> create)
    {
        var lifetime = new ResourceLifetime(host, host.Stopping);
        try
        {
            var resource = await create(new ResourceOwner(lifetime, task, context: null));
            lock (_gate)
            {
                _lifetimes.Push(lifetime);
                _held.UnionWith(lifetime.Known);
            }

            return resource;
        }
        catch
        {
            // The factory's own exception is the one worth reporting.
            await lifetime.CloseAsync((_, _) => { });
            lock (_gate)
                _resources.Remove(key);

            throw;
        }
    }

    private readonly record struct Key(string Factory, Type Type, string ArgumentHashes);
}
