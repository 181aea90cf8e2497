using System.Runtime.CompilerServices;
using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>A worker's broadcasts by hash. Those in use stay; of the rest, the most recently used stay up to a total size.</summary>
internal sealed class BroadcastCache(long maxIdleBytes)
{
    public const long DefaultIdleBytes = 256 * 1024 * 1024;

    // Counted against each entry, so that a flood of tiny broadcasts is bounded too.
    private const int EntryOverhead = 16 * 1024;

    private const int MinBytesToRecall = 32 * 1024 * 1024;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, LinkedListNode<Entry>> _entries = [];
    private readonly LinkedList<Entry> _idle = [];
    private readonly ConditionalWeakTable<byte[], Entry> _evicted = [];
    private long _idleBytes;

    /// <summary>
    /// Whether a large evicted broadcast is used again if the garbage collector has not yet taken it. Receiving it anew would
    /// put a second copy beside the first.
    /// </summary>
    public bool RecallsEvicted { get; set; }

    /// <summary>Holds broadcasts in the cache until the lease is disposed.</summary>
    public Lease NewLease() => new(this);

    /// <summary>Makes the next user decode the broadcast afresh.</summary>
    public void Forget(string hash)
    {
        lock (_gate)
        {
            if (_entries.Remove(hash, out var node))
                LeaveIdle(node);
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            _entries.Clear();
            _idle.Clear();
            _evicted.Clear();
            _idleBytes = 0;
        }
    }

    private LinkedListNode<Entry>? Acquire(string hash, EncodedBroadcast? content)
    {
        lock (_gate)
        {
            if (!_entries.TryGetValue(hash, out var node))
            {
                var entry = content is null
                    ? _evicted.FirstOrDefault(evicted => evicted.Value.Hash == hash).Value
                    : new Entry(hash, content.Bytes.LongLength + EntryOverhead, new EncodedBroadcastSlot(content));
                if (entry is null)
                    return null;

                _entries[hash] = node = new(entry);
            }

            LeaveIdle(node);
            node.Value.Users++;
            return node;
        }
    }

    private void Release(LinkedListNode<Entry> node)
    {
        lock (_gate)
        {
            if (--node.Value.Users > 0 || _entries.GetValueOrDefault(node.Value.Hash) != node)
                return;

            // One that could never fit must not push out those that do.
            if (node.Value.Size > maxIdleBytes)
            {
                Evict(node.Value);
                return;
            }

            _idle.AddLast(node);
            _idleBytes += node.Value.Size;
            while (_idleBytes > maxIdleBytes)
                Evict(_idle.First!.Value);
        }
    }

    private void Evict(Entry entry)
    {
        Forget(entry.Hash);
        if (RecallsEvicted && entry.Size >= MinBytesToRecall)
            _evicted.TryAdd(entry.Slot.Encoded.Bytes, entry);
    }

    private void LeaveIdle(LinkedListNode<Entry> node)
    {
        if (node.List is null)
            return;

        _idle.Remove(node);
        _idleBytes -= node.Value.Size;
    }

    public sealed class Lease(BroadcastCache cache) : IBroadcastSource, IDisposable
    {
        private readonly Dictionary<string, LinkedListNode<Entry>> _held = [];
        private bool _disposed;

        public void Add(EncodedBroadcast broadcast) => Hold(broadcast.Hash, broadcast);

        /// <summary>Holds a broadcast that the worker already has, or says that it has not.</summary>
        public bool TryAdd(string hash) => Hold(hash, content: null);

        public EncodedBroadcastSlot Get(string hash) =>
            _held.GetValueOrDefault(hash)?.Value.Slot ?? throw new InvalidDataException("A broadcast did not reach the worker.");

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _disposed, true))
                return;

            foreach (var node in _held.Values)
                cache.Release(node);
        }

        private bool Hold(string hash, EncodedBroadcast? content) =>
            _held.ContainsKey(hash) || (cache.Acquire(hash, content) is { } node && _held.TryAdd(hash, node));
    }

    private sealed record Entry(string Hash, long Size, EncodedBroadcastSlot Slot)
    {
        public int Users { get; set; }
    }
}
