using System.Diagnostics;

namespace SafeTasks.Engine;

/// <summary>Which attempt at which partition, and the span of the job that it belongs to.</summary>
internal readonly record struct AttemptId(int Partition, int Number, ActivityContext Job);

/// <summary>What a worker is asked to do. Without <paramref name="Drain"/>, the output rows are only counted.</summary>
internal sealed record AttemptRequest(AttemptId Id, IReadOnlyList<PlanStage> Stages, RowReader Input, Func<RowReader, ValueTask>? Drain);

internal sealed record AttemptResult(string Worker, long OutputRows, IReadOnlyDictionary<string, long> Counters, TaskFailure? Failure)
{
    public static AttemptResult Failed(string worker, TaskFailure failure) => new(worker, 0, new Dictionary<string, long>(), failure);
}
