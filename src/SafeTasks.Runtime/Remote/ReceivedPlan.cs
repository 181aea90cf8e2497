using SafeTasks.Serialization;

namespace SafeTasks.Engine.Remote;

/// <summary>A plan on a worker. It gathers the closures and broadcasts once, and holds them for all of the plan's attempts.</summary>
internal sealed class ReceivedPlan : IDisposable
{
    private readonly PlanMessage _message;
    private readonly TaskDefinition[] _tasks;
    private readonly byte[]?[] _closures;
    private readonly HashSet<int> _missing = [];

    /// <param name="message">The plan.</param>
    /// <param name="find">Gives the worker's task, or null if it lacks that version of it.</param>
    /// <param name="host">The worker.</param>
    /// <exception cref="SafeTaskSerializationException">The worker lacks a task, or a part is too large.</exception>
    public ReceivedPlan(PlanMessage message, Func<TaskReference, TaskDefinition?> find, WorkerHost host)
    {
        _message = message;
        _tasks = [.. message.Stages.Select(stage => Find(stage.Task))];
        Input = FindFormat(message.Input);
        Output = FindFormat(message.Output);
        foreach (var part in Parts)
        {
            var limit = part.Hash is null ? host.Serializer.MaxClosureBytes : host.Serializer.MaxBroadcastBytes;
            if (part.Length > limit)
                throw Refuse(TaskId, $"a {part.Kind} of {part.Length} bytes passes the limit of {limit} bytes on worker {host.Name}.");
        }

        _closures = [.. Parts.Take(_tasks.Length).Select(part => part.Bytes)];
        Broadcasts = host.Broadcasts.NewLease();
        foreach (var (index, part) in Parts.Index())
        {
            if (part.Hash is null ? part.Bytes is null : !Broadcasts.TryAdd(part.Hash))
                _missing.Add(index);
        }

        TaskDefinition Find(TaskReference task) =>
            find(task) ?? throw Refuse(task.Id, $"worker {host.Name} has not registered this version of the task.");

        RowFormat? FindFormat(FormatMessage? format) =>
            format is null ? null : RowFormat.Of(Find(format.Task), format.Role, host.Serializer)?.EnsureShips();
    }

    /// <summary>The first task, which stands for the plan in a failure that is no task's own.</summary>
    public string TaskId => _tasks[0].Id;

    public RowFormat? Input { get; }

    public RowFormat? Output { get; }

    public IReadOnlyList<PlanPart> Parts => _message.Parts;

    /// <summary>The indexes of the parts to <see cref="Supply"/> before an attempt can start.</summary>
    public IReadOnlySet<int> MissingParts => _missing;

    public BroadcastCache.Lease Broadcasts { get; }

    public void Supply(int index, byte[] bytes)
    {
        if (Parts[index].Hash is { } hash)
            Broadcasts.Add(new EncodedBroadcast(hash, bytes));
        else
            _closures[index] = bytes;

        _missing.Remove(index);
    }

    /// <summary>The pairs of a <c>ReduceByKey</c> are always the plan's output.</summary>
    public PlanStage[] CreateStages() =>
    [
        .. _message.Stages.Select((stage, i) =>
            new PlanStage(stage.Operator, _tasks[i], new EncodedClosure(_tasks[i], _closures[i]!, []), Output?.Type)
            {
                Seed = stage.Seed,
                Limit = stage.Limit,
                Skips = stage.Skips,
            }),
    ];

    /// <summary>An attempt whose rows come and go as packets.</summary>
    /// <param name="id">Which attempt it is.</param>
    /// <param name="nextPacket">Gives the input, and then null.</param>
    /// <param name="send">Takes all of the output.</param>
    public AttemptRequest CreateRequest(AttemptId id, Func<ValueTask<Packet?>> nextPacket, Func<PacketEncoder, ValueTask> send) => new(
        id,
        CreateStages(),
        Input is { } input ? new PacketRows(nextPacket, input) : new ArrayRows(default),
        Output is { } output ? rows => send(new PacketEncoder(rows, output)) : null);

    public void Dispose() => Broadcasts.Dispose();

    private static SafeTaskSerializationException Refuse(string taskId, string reason) => new(taskId, "", reason);
}
