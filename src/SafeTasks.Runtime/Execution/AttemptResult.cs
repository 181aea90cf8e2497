using System.Diagnostics;

namespace SafeTasks.Engine;

/// <summary>Which attempt at which partition, the span of the job that it belongs to, and how long it may take.</summary>
internal readonly record struct AttemptId(int Partition, int Number, ActivityContext Job, TimeSpan? Timeout = null);

/// <summary>What a worker is asked to do. Without <paramref name="Drain"/>, the output rows are only counted.</summary>
internal sealed record AttemptRequest(AttemptId Id, IReadOnlyList<PlanStage> Stages, RowReader Input, Func<RowPump, ValueTask>? Drain);

internal sealed record AttemptResult(string Worker, long OutputRows, IReadOnlyDictionary<string, long> Counters, TaskFailure? Failure)
{
    /// <summary>Set if the task was left behind. Until this ends, it may still touch its input and its output.</summary>
    public Task? StillRunning { get; init; }

    public static AttemptResult Failed(string worker, TaskFailure failure) => new(worker, 0, new Dictionary<string, long>(), failure);
}
