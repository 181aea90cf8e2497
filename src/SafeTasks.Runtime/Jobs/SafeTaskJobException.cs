namespace SafeTasks;

/// <summary>
/// A job failed with an exception that <see cref="SafeTaskWorker"/> also throws for itself: an <see cref="OperationCanceledException"/>
/// that did not stop a cancelled job, such as a timeout, or a <see cref="SafeTaskSerializationException"/>. That exception is the
/// inner one. The job may have done part of its work, so treat this as any other failure of the task.
/// </summary>
public sealed class SafeTaskJobException : Exception
{
    private SafeTaskJobException(string taskId, string what, Exception failure)
        : base($"Task '{taskId}' was started, and failed with {failure.GetType().Name}, {what}. See the inner exception.", failure) =>
        TaskId = taskId;

    /// <summary>The id of the task that failed.</summary>
    public string TaskId { get; }

    /// <summary>What a queue's consumer is given for a failure of the job's own.</summary>
    internal static Exception Disambiguate(string taskId, Exception failure) => failure switch
    {
        OperationCanceledException => new SafeTaskJobException(taskId, "which is not the job's cancellation and may be a timeout", failure),
        SafeTaskSerializationException => new SafeTaskJobException(taskId, "which is not about the job's own bytes", failure),
        _ => failure,
    };
}
