using System.Security.Cryptography;
using SafeTasks.Engine;
using SafeTasks.Serialization;

namespace SafeTasks.Cluster;

/// <summary>A plan on a worker. It gathers the closures and broadcasts once, and holds them for all of the plan's attempts.</summary>
internal sealed class OpenPlan
{
    private readonly Lock _gate = new();
    private readonly PlanMessage _message;
    private readonly TaskDefinition[] _tasks;
    private readonly byte[]?[] _closures;
    private readonly Dictionary<int, PartUpload?> _missing = [];

    /// <exception cref="SafeTaskSerializationException">A task is not registered here, or a part is too large.</exception>
    public OpenPlan(PlanMessage message, TaskCatalog catalog, WorkerHost host)
    {
        _message = message;
        _tasks = [.. message.Stages.Select(stage => Find(stage.Task))];
        (Input, Output) = (FindFormat(message.Input), FindFormat(message.Output));
        foreach (var part in message.Parts)
        {
            var (kind, limit) = part.Hash is null
                ? ("closure", host.Serializer.MaxClosureBytes)
                : ("broadcast", host.Serializer.MaxBroadcastBytes);
            if (part.Length > limit)
                throw Refuse(_tasks[0].Id, $"a {kind} of {part.Length} bytes passes the limit of {limit} bytes on worker {host.Name}.");
        }

        _closures = [.. message.Parts.Take(_tasks.Length).Select(part => part.Bytes)];
        Broadcasts = host.Broadcasts.NewLease();
        foreach (var (index, part) in message.Parts.Index())
        {
            if (part.Hash is null ? part.Bytes is null : !Broadcasts.TryAdd(part.Hash))
                _missing[index] = null;
        }

        Lease = new Lease(message.Lease);
        Lease.Ended.UnsafeRegister(_ => Release(), null);

        TaskDefinition Find(TaskReference task) =>
            catalog.TryGet(task.Id, out var found) && TaskVersion.Of(found).Fingerprint == task.Fingerprint
                ? found
                : throw Refuse(task.Id, $"worker {host.Name} has not registered this version of the task.");

        RowFormat? FindFormat(FormatMessage? format) =>
            format is null ? null : RowFormat.Of(Find(format.Task), (RowRole)format.Role, host.Serializer)?.EnsureShips();
    }

    public Lease Lease { get; }

    public RowFormat? Input { get; }

    public RowFormat? Output { get; }

    public BroadcastCache.Lease Broadcasts { get; }

    /// <summary>The stages, once no part is missing. The pairs of a <c>ReduceByKey</c> are always the plan's output.</summary>
    public PlanStage[] CreateStages() =>
    [
        .. _tasks.Select((task, i) =>
            new PlanStage((Operator)_message.Stages[i].Operator, task, new EncodedClosure(task, _closures[i]!, []), Output?.Type)
            {
                Seed = _message.Stages[i].Seed,
                Limit = _message.Stages[i].Limit,
                Skips = [.. _message.Stages[i].Skips.Select(rule => new SkipRule(rule.Id, rule.ExceptionType, rule.Max))],
            }),
    ];

    public int[] FindMissingParts()
    {
        lock (_gate)
            return [.. _missing.Keys];
    }

    /// <summary>Takes the next pieces of a part. False if the plan is closed or the part arrived damaged.</summary>
    public bool Upload(int index, int offset, ReadOnlyMemory<byte>[] pieces)
    {
        lock (_gate)
        {
            if (Lease.Ended.IsCancellationRequested)
                return false;

            if (!_missing.TryGetValue(index, out var upload))
                return true;

            var part = _message.Parts[index];
            _missing[index] = upload ??= new PartUpload(part.Length);
            if (!upload.Append(offset, pieces))
                return true;

            // Other drivers will trust this hash, so it is checked and not taken on trust.
            using (upload)
            {
                _missing[index] = null;
                if (part.Hash is null)
                    _closures[index] = upload.Bytes;
                else if (upload.Hash == part.Hash)
                    Broadcasts.Add(new EncodedBroadcast(part.Hash, upload.Bytes));
                else
                    return false;
            }

            return _missing.Remove(index);
        }
    }

    private static SafeTaskSerializationException Refuse(string taskId, string reason) => new(taskId, "", reason);

    private void Release()
    {
        lock (_gate)
        {
            Broadcasts.Dispose();
            foreach (var upload in _missing.Values)
                upload?.Dispose();
        }
    }

    private sealed class PartUpload(int length) : IDisposable
    {
        private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private int _received;

        public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(length);

        public string Hash => Convert.ToHexString(_hash.GetCurrentHash());

        /// <summary>Ignores pieces that have come before, and says whether the part is whole.</summary>
        public bool Append(int offset, ReadOnlyMemory<byte>[] pieces)
        {
            foreach (var piece in offset == _received ? pieces : [])
            {
                piece.CopyTo(Bytes.AsMemory(_received));
                _hash.AppendData(piece.Span);
                _received += piece.Length;
            }

            return _received == Bytes.Length;
        }

        public void Dispose() => _hash.Dispose();
    }
}
