namespace SafeTasks.Engine;

/// <summary>Passes on what a plan's partitions report: their failed rows, counters, metrics and progress.</summary>
internal sealed class PlanLedger(Job job, TaskPlan plan, JobObservers observers)
{
    private readonly FailedRowCollector _failedRows = new(observers, plan);

    public ProgressReporter Progress { get; } = new(job, observers.Progress);

    /// <summary>Counts the attempt that succeeded.</summary>
    /// <exception cref="SafeTaskFailedException">It set too many rows aside.</exception>
    public void Commit(PartitionPlace partition, int attempts, long inputRows, AttemptResult result)
    {
        if (_failedRows.Add(partition.Index, result.Skipped) is { } overrun)
            throw overrun.ToException(partition.Index, attempts, result.Worker);

        foreach (var (name, amount) in result.Counters)
            observers.Counters?.Add(name, amount);

        if (partition.Index == TaskContext.MergePartition || plan.Stages.Count == 0)
            return;

        var rows = plan.ReadsItsOwnRows ? result.SourceRows : inputRows;
        Telemetry.CountRows(plan.Stages[0].Task.Id, rows, result.OutputRows);
        Progress.Complete(partition, result.Worker, rows);
    }

    /// <summary>Counts an attempt that was followed by another. Without a task, it is held against the plan's first.</summary>
    public void CountRetry(string? taskId, string errorType)
    {
        Progress.CountRetry();
        Telemetry.CountRetry(taskId ?? (plan.Stages is [var first, ..] ? first.Task.Id : ""), errorType);
    }

    /// <summary>The exception for a partition's last attempt. What that attempt set aside shows why there were too many.</summary>
    public Exception Fail(int partition, int attempts, AttemptResult result)
    {
        _failedRows.Add(partition, result.Skipped);
        return result.Failure!.ToException(partition, attempts, result.Worker);
    }
}
