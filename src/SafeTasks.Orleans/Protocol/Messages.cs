using SafeTasks.Engine;

namespace SafeTasks.Cluster;

// Closures and rows cross as bytes and failures as plain data, so Orleans never serializes a type of the user's.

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

[GenerateSerializer, Immutable, Alias("SafeTasks.Plan")]
internal sealed record PlanMessage(
    Guid Id, TimeSpan Lease, StageMessage[] Stages, FormatMessage? Input, FormatMessage? Output, PartMessage[] Parts);

/// <summary>Its closure is the plan's part with the same index.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.Stage")]
internal sealed record StageMessage(int Operator, TaskReference Task, byte[]? Seed, int? Limit, SkipMessage[] Skips);

[GenerateSerializer, Immutable, Alias("SafeTasks.Skip")]
internal sealed record SkipMessage(Guid Id, string ExceptionType, int Max);

[GenerateSerializer, Immutable, Alias("SafeTasks.Format")]
internal sealed record FormatMessage(TaskReference Task, int Role);

[GenerateSerializer, Immutable, Alias("SafeTasks.TaskReference")]
internal sealed record TaskReference(string Id, string Fingerprint);

/// <summary>A closure, which comes with the plan if it is small, or a broadcast, which has a hash.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.Part")]
internal sealed record PartMessage(int Length, byte[]? Bytes, string? Hash);

[GenerateSerializer, Immutable, Alias("SafeTasks.PlanReceipt")]
internal sealed record PlanReceipt(int[] MissingParts, FailureMessage? Refusal);

[GenerateSerializer, Immutable, Alias("SafeTasks.Attempt")]
internal sealed record AttemptMessage(
    Guid Id, Guid Plan, int Partition, int Number, TimeSpan? Timeout, TimeSpan RetryDelay, string? TraceParent, string? TraceState);

/// <summary>The next output, the outcome once there is no more, or neither while the task is busy.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.AttemptOutput")]
internal sealed record AttemptOutput(PacketBatch? Rows, Outcome? Outcome, bool IsLeaving = false, long SourceRows = 0);

[GenerateSerializer, Immutable, Alias("SafeTasks.Outcome")]
internal sealed record Outcome(
    long OutputRows, Dictionary<string, long> Counters, FailureMessage? Failure, long SourceRows, SkippedMessage[] Skipped,
    bool IsLeftRunning = false);

[GenerateSerializer, Immutable, Alias("SafeTasks.Skipped")]
internal sealed record SkippedMessage(Guid Rule, string? File, long? Line, string Text, string TaskId, string ExceptionType, string Message)
{
    public static SkippedMessage From(Guid rule, FailedRow row) =>
        new(rule, row.File, row.Line, row.Text, row.TaskId, row.ExceptionType, row.ExceptionMessage);

    public SkippedRow ToRow() => new(
        Rule,
        new() { File = File, Line = Line, Text = Text, TaskId = TaskId, ExceptionType = ExceptionType, ExceptionMessage = Message });
}

[GenerateSerializer, Immutable, Alias("SafeTasks.Failure")]
internal sealed record FailureMessage(
    int Kind, string TaskId, long? RowIndex, string ExceptionType, string Message, string Details, string Path, string? File, long? Line,
    byte[][] Data)
{
    public static FailureMessage From(TaskFailure failure) => new(
        (int)failure.Kind, failure.TaskId, failure.RowIndex, failure.ExceptionType, failure.Message, failure.Details, failure.Path,
        failure.File, failure.Line, failure.Data);

    public TaskFailure ToFailure() =>
        new((FailureKind)Kind, TaskId, RowIndex, ExceptionType, Message, Details) { Path = Path, File = File, Line = Line, Data = Data };
}
