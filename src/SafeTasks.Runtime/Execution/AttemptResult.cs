namespace SafeTasks.Engine;

/// <summary>How an attempt ended.</summary>
internal sealed record AttemptResult(string Worker, long OutputRows, IReadOnlyDictionary<string, long> Counters, TaskFailure? Failure)
{
    /// <summary>The counter in which a task that reads the source itself says how many rows it read, which are the input rows.</summary>
    public const string SourceRowsCounter = "SafeTasks.ReadLines";

    /// <summary>Set if the task was left behind. Until this ends, it may still touch its input and its output.</summary>
    public Task? StillRunning { get; init; }

    public static AttemptResult Failed(string worker, TaskFailure failure) => new(worker, 0, new Dictionary<string, long>(), failure);
}
