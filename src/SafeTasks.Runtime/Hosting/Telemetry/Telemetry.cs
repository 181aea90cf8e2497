using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace SafeTasks.Engine;

/// <summary>The spans and metrics of every engine. They hold ids, counts and exception types, never a value or a message.</summary>
internal static class Telemetry
{
    public const string Name = "SafeTasks";

    private const string TaskTag = "safetasks.task.id";

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.001, 0.005, 0.025, 0.1, 0.5, 1, 5, 15, 60, 300, 1800],
    };

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);

    private static readonly Counter<long> Rows =
        Meter.CreateCounter<long>("safetasks.partition.rows", "{row}", "Rows that entered and left partitions that succeeded.");

    private static readonly Counter<long> Bytes =
        Meter.CreateCounter<long>("safetasks.driver.io", "By", "Encoded bytes that the driver handed to workers and got back.");

    private static readonly Counter<long> Retries =
        Meter.CreateCounter<long>("safetasks.partition.retries", "{retry}", "Failed attempts that were followed by another.");

    private static readonly Counter<long> RowRetries =
        Meter.CreateCounter<long>("safetasks.row.retries", "{retry}", "Failed tries at a row that were followed by another.");

    private static readonly Counter<long> Stuck =
        Meter.CreateCounter<long>("safetasks.attempt.stuck", "{attempt}", "Attempts that outlived their cancellation.");

    private static readonly Histogram<double> JobDuration =
        Meter.CreateHistogram("safetasks.job.duration", "s", "How long actions took.", advice: Seconds);

    private static readonly Histogram<double> AttemptDuration =
        Meter.CreateHistogram("safetasks.attempt.duration", "s", "How long partition attempts took on the worker.", advice: Seconds);

    public static TimedSpan StartJob(string action) =>
        new(Source.StartActivity($"job {action}"), JobDuration, new("safetasks.action.name", action));

    public static TimedSpan StartAttempt(IEnumerable<TaskDefinition> tasks, AttemptId id, string worker)
    {
        var task = tasks.First();
        var activity = Source.StartActivity($"attempt {task.Name}", ActivityKind.Internal, id.Job);
        activity?.SetTag("safetasks.task.ids", tasks.Select(stage => stage.Id).ToArray())
            .SetTag("safetasks.partition.index", id.Partition)
            .SetTag("safetasks.attempt.number", id.Number)
            .SetTag("safetasks.worker.name", worker);
        return new TimedSpan(activity, AttemptDuration, new(TaskTag, task.Id));
    }

    public static void CountRows(string taskId, long input, long output)
    {
        Rows.Add(input, TagOf(taskId), new("safetasks.row.direction", "input"));
        Rows.Add(output, TagOf(taskId), new("safetasks.row.direction", "output"));
    }

    public static void CountBytesSent(long count, string payload) => CountBytes(count, "transmit", payload);

    public static void CountBytesReceived(long count) => CountBytes(count, "receive", "rows");

    public static void CountStuck(string taskId) => Stuck.Add(1, TagOf(taskId));

    public static void CountRetry(string taskId, string errorType) => Retries.Add(1, TagOf(taskId), new(TimedSpan.ErrorTag, errorType));

    public static void CountRowRetry(string taskId, string errorType) =>
        RowRetries.Add(1, TagOf(taskId), new(TimedSpan.ErrorTag, errorType));

    private static void CountBytes(long count, string direction, string payload) =>
        Bytes.Add(count, new("network.io.direction", direction), new("safetasks.payload.type", payload));

    private static KeyValuePair<string, object?> TagOf(string taskId) => new(TaskTag, taskId);
}
