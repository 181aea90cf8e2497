using System.Security.Cryptography;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// The resources with <see cref="ResourceScope.Worker"/>: one for each factory, type and set of arguments. Those in use stay.
/// Of the rest, the most recently used stay, up to <see cref="MaxIdle"/>.
/// </summary>
internal sealed class SharedResources(WorkerHost host)
{
    public const int DefaultMaxIdle = 128;

    private readonly Lock _gate = new();
    private readonly Dictionary<Key, Entry> _entries = [];
    private readonly LinkedList<Entry> _idle = [];
    private long _created;
    private bool _isClosing;
    private bool _isClosed;

    /// <summary>A factory without arguments makes only one resource, which is neither counted nor evicted.</summary>
    public int MaxIdle { get; set; } = DefaultMaxIdle;

    /// <summary>Finds or makes a resource, and keeps it for as long as <paramref name="user"/> is open.</summary>
    public Task<T> GetAsync<T>(
        ResourceLifetime user,
        string factory,
        ReadOnlyMemory<byte>[] arguments,
        TaskDefinition task,
        Func<ResourceOwner, ValueTask<T>> create)
    {
        var key = new Key(factory, typeof(T), string.Concat(arguments.Select(bytes => Convert.ToHexString(SHA256.HashData(bytes.Span)))));
        lock (_gate)
        {
            if (!_entries.TryGetValue(key, out var entry))
            {
                _entries[key] = entry = new Entry(key, new ResourceLifetime(host, host.Stopping));

                // Its factory may be handed any resource that the task has so far, and those must then last as long as it does.
                foreach (var earlier in user.Shared)
                    Lend(earlier, entry.Lifetime);

                // It starts afresh on a worker thread, so that it belongs to no attempt and outlives the one that asked first.
                entry.Creation = host.Threads.RunAsync(() => CreateAsync(entry, task, create));
            }

            Lend(entry, user);
            return (Task<T>)entry.Creation;
        }
    }

    /// <summary>If an object is part of a worker-scoped resource, keeps that for as long as <paramref name="user"/> is open.</summary>
    public bool TryLend(object resource, ResourceLifetime user)
    {
        lock (_gate)
        {
            if (_entries.Values.FirstOrDefault(entry => entry.Order > 0 && entry.Lifetime.Knows(resource)) is not { } holder)
                return false;

            Lend(holder, user);
            return true;
        }
    }

    /// <summary>Ends one use of a resource, and disposes what is then over the limit.</summary>
    public async ValueTask ReleaseAsync(Entry entry)
    {
        lock (_gate)
        {
            if (--entry.Users == 0 && entry.Order > 0 && (_isClosed || entry.Key.ArgumentHashes.Length > 0))
                _idle.AddLast(entry.Node);
        }

        while (TakeSurplus() is { } surplus)
            await surplus.Lifetime.CloseAsync((task, error) => host.Logger.EvictionFailed(task.Id, error.GetType().ToString()));
    }

    /// <summary>Disposes them, newest first, and returns what that threw. Any that a stuck task holds go when it ends.</summary>
    public async Task<List<Exception>> CloseAsync()
    {
        while (FindUnfinished() is { } creation)
            await creation.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        List<Exception> errors = [];
        while (TakeNewestUnused() is { } entry)
            await entry.Lifetime.CloseAsync((_, exception) => errors.Add(exception));

        return errors;
    }

    private void Lend(Entry entry, ResourceLifetime user)
    {
        LeaveIdle(entry);
        entry.Users++;
        user.Use(entry);
    }

    private void LeaveIdle(Entry entry)
    {
        if (entry.Node.List is not null)
            _idle.Remove(entry.Node);
    }

    private Entry Remove(Entry entry)
    {
        LeaveIdle(entry);
        _entries.Remove(entry.Key);
        return entry;
    }

    private Entry? TakeSurplus()
    {
        lock (_gate)
            return !_isClosing && _idle.Count > (_isClosed ? 0 : MaxIdle) ? Remove(_idle.First!.Value) : null;
    }

    private Entry? TakeNewestUnused()
    {
        lock (_gate)
        {
            var newest = _entries.Values.Where(entry => entry.Users == 0).MaxBy(entry => entry.Order);
            _isClosing = newest is not null;
            _isClosed = newest is null;
            return newest is null ? null : Remove(newest);
        }
    }

    private Task? FindUnfinished()
    {
        lock (_gate)
            return _entries.Values.Select(entry => entry.Creation).FirstOrDefault(creation => !creation.IsCompleted);
    }

    private async Task<T> CreateAsync<T>(Entry entry, TaskDefinition task, Func<ResourceOwner, ValueTask<T>> create)
    {
        T resource;
        try
        {
            resource = await create(new ResourceOwner(entry.Lifetime, task, context: null));
        }
        catch
        {
            // The factory's own exception is the one worth reporting.
            await entry.Lifetime.CloseAsync((_, _) => { });
            lock (_gate)
                Remove(entry);

            throw;
        }

        lock (_gate)
            entry.Order = ++_created;

        await ReleaseAsync(entry);
        return resource;
    }

    internal readonly record struct Key(string Factory, Type Type, string ArgumentHashes);

    internal sealed class Entry(Key key, ResourceLifetime lifetime)
    {
        public Key Key { get; } = key;

        public ResourceLifetime Lifetime { get; } = lifetime;

        public LinkedListNode<Entry> Node => field ??= new(this);

        public Task Creation { get; set; } = Task.CompletedTask;

        /// <summary>Its place in the order of creation, from one, or zero while it is being made.</summary>
        public long Order { get; set; }

        /// <summary>The lifetimes that use it, and one more while it is being made.</summary>
        public int Users { get; set; } = 1;
    }
}
