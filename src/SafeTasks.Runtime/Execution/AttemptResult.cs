namespace SafeTasks.Engine;

/// <summary>How an attempt ended.</summary>
internal sealed record AttemptResult(string Worker, long OutputRows, IReadOnlyDictionary<string, long> Counters, TaskFailure? Failure)
{
    /// <summary>How many rows the attempt read from files.</summary>
    public long SourceRows { get; init; }

    /// <summary>The rows that it set aside.</summary>
    public SkippedRow[] Skipped { get; init; } = [];

    /// <summary>Set if the task was left behind. Until this ends, it may still touch its input and its output.</summary>
    public Task? StillRunning { get; init; }

    public static AttemptResult Failed(string worker, TaskFailure failure) => new(worker, 0, new Dictionary<string, long>(), failure);
}
