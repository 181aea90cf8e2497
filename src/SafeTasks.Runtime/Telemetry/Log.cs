using Microsoft.Extensions.Logging;

namespace SafeTasks.Engine;

internal static partial class Log
{
    [LoggerMessage(101, LogLevel.Warning,
        "Attempt {Attempt} at partition {Partition} of task {TaskId} failed on {Worker} with {ExceptionType}, and will be retried.")]
    public static partial void Retrying(
        this ILogger logger, int attempt, int partition, string taskId, string worker, string exceptionType);
}
