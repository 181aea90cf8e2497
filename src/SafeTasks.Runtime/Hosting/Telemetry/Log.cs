using Microsoft.Extensions.Logging;

namespace SafeTasks.Engine;

internal static partial class Log
{
    [LoggerMessage(101, LogLevel.Warning,
        "Attempt {Attempt} at partition {Partition} of task {TaskId} failed on {Worker} with {ExceptionType}, and will be retried.")]
    public static partial void Retrying(
        this ILogger logger, int attempt, int partition, string taskId, string worker, string exceptionType);

    [LoggerMessage(102, LogLevel.Warning,
        "Attempt {Attempt} at partition {Partition} of task {TaskId} is still running on {Worker}, {Seconds} s after it was cancelled. " +
        "Pass the task's CancellationToken to whatever it waits for.")]
    public static partial void Stuck(this ILogger logger, int attempt, int partition, string taskId, string worker, double seconds);

    [LoggerMessage(103, LogLevel.Information,
        "Attempt {Attempt} at partition {Partition} of task {TaskId}, which outlived its cancellation, has ended on {Worker}.")]
    public static partial void NoLongerStuck(this ILogger logger, int attempt, int partition, string taskId, string worker);

    [LoggerMessage(104, LogLevel.Warning, "An unused worker-scoped resource of task {TaskId} threw {ExceptionType} as it was disposed.")]
    public static partial void EvictionFailed(this ILogger logger, string taskId, string exceptionType);

    [LoggerMessage(105, LogLevel.Warning,
        "The rows of task {TaskId} lead to the same objects, which are copied with every row: about {Bytes} bytes each time. " +
        "Give each row only the values that the task needs, and capture what they share.")]
    public static partial void RowsShareObjects(this ILogger logger, string taskId, long bytes);
}
