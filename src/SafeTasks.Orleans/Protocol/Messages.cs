namespace SafeTasks.Cluster;

// Plans, attempts and results cross as the runtime encodes them for every remote engine, and closures and rows as bytes too.
// So Orleans never serializes a type of the user's.

internal enum ReplyStatus
{
    Done,

    /// <summary>Orleans put the grain on another silo, because the one that was meant is gone or cannot host it.</summary>
    Misplaced,

    /// <summary>The plan or attempt is not open: it was closed, or its lease ran out.</summary>
    NotOpen,

    /// <summary>The silo is shutting down, and takes no new work.</summary>
    Leaving,
}

internal enum ClaimState
{
    Granted,
    Busy,

    /// <summary>Every slot is held by a task that has outlived its cancellation.</summary>
    Stuck,
}

[GenerateSerializer, Immutable, Alias("SafeTasks.Reply`1")]
internal sealed record Reply<T>(ReplyStatus Status, T? Value = default)
{
    public static readonly Reply<T> NotOpen = new(ReplyStatus.NotOpen);
    public static readonly Reply<T> Leaving = new(ReplyStatus.Leaving);

    public static implicit operator Reply<T>(T value) => new(ReplyStatus.Done, value);
}

[GenerateSerializer, Immutable, Alias("SafeTasks.WorkerDescription")]
internal sealed record WorkerDescription(string Name, int Slots, Dictionary<string, TaskVersion> Tasks, TimeZoneSummary TimeZone);

[GenerateSerializer, Immutable, Alias("SafeTasks.Members")]
internal sealed record Members(long Version, SiloAddress[] Active);

/// <summary>A request for a slot. If it is <paramref name="Alone"/>, the worker starts nothing else while the slot is held.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.Claim")]
internal sealed record ClaimMessage(Guid Id, bool Alone, TimeSpan Lease);

[GenerateSerializer, Immutable, Alias("SafeTasks.PlanOffer")]
internal sealed record PlanOffer(Guid Id, TimeSpan Lease, byte[] Plan);

[GenerateSerializer, Immutable, Alias("SafeTasks.PlanReceipt")]
internal sealed record PlanReceipt(int[] MissingParts, byte[]? Refusal);

[GenerateSerializer, Immutable, Alias("SafeTasks.AttemptStart")]
internal sealed record AttemptStart(Guid Id, Guid Plan, byte[] Attempt);

/// <summary>The next output, the outcome once there is no more, or neither while the task is busy.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.AttemptOutput")]
internal sealed record AttemptOutput(PacketBatch? Rows, Outcome? Outcome, bool IsLeaving = false, long SourceRows = 0);

[GenerateSerializer, Immutable, Alias("SafeTasks.Outcome")]
internal sealed record Outcome(byte[] Result, bool HasFailed, bool IsLeftRunning);
