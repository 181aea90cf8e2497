using System.Collections.Concurrent;
using SafeTasks.Engine;

namespace SafeTasks.Spark;

/// <summary>
/// Spark retries every failure up to its own limit. Where ours says no more, this gives Spark the last failure again, and runs nothing.
/// </summary>
internal sealed class FinalFailures
{
    private const int MaxKept = 1000;

    private readonly ConcurrentDictionary<(string Step, int Split), Report> _reports = [];

    public Report? Find(SparkTask task)
    {
        if (_reports.TryGetValue(KeyOf(task), out var report))
            return report;

        var limit = task.Step.MaxAttempts;
        return task.Attempt <= limit ? null : (task with { Attempt = limit }).Failed(Environment.MachineName, TaskFailure.Lost(
            task.Step.TaskId,
            $"The last of MaxAttempts = {limit} was on another executor, which was lost or has the cause in its log. " +
            "To get the cause here, raise MaxAttempts to Spark's spark.task.maxFailures."));
    }

    public Report? Note(SparkTask task, Report? report)
    {
        if (report?.Result.Failure is not { } failure)
            return null;

        if (_reports.Count >= MaxKept)
            _reports.Clear();

        if (task.Attempt >= task.Step.MaxAttempts || failure.Kind is not (FailureKind.Task or FailureKind.WorkerLost))
            _reports[KeyOf(task)] = report;

        return report;
    }

    private static (string, int) KeyOf(SparkTask task) => (Convert.ToHexString(task.Step.Key), task.Split);
}
