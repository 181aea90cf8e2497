namespace SafeTasks;

/// <summary>A refusal to write or read a closure or a row. It names the task and the member, and never a value.</summary>
/// <param name="taskId">The task's id, or empty if the bytes do not reveal it.</param>
/// <param name="path">The path from the capture or row to the member at fault, or empty.</param>
/// <param name="reason">What is wrong, and what to do about it.</param>
public sealed class SafeTaskSerializationException(string taskId, string path, string reason)
    : Exception(Describe(taskId, path, reason))
{
    /// <summary>The task's id, or empty if the bytes do not reveal it.</summary>
    public string TaskId { get; } = taskId;

    /// <summary>The path to the member at fault, such as <c>Orders[3].Customer</c>, or empty.</summary>
    public string Path { get; } = path;

    /// <summary>What is wrong, and what to do about it.</summary>
    public string Reason { get; } = reason;

    /// <summary>
    /// Whether the bytes look sound, so that another worker or a later deploy may read them: they come from a build that this one
    /// does not know, or <see cref="NeedsKey"/> is set.
    /// </summary>
    public bool MayNeedNewerBuild { get; internal init; }

    /// <summary>Whether the bytes are undamaged and protected, with a key that this process does not have.</summary>
    public bool NeedsKey { get; internal init; }

    private static string Describe(string taskId, string path, string reason) =>
        (taskId.Length == 0 ? "Unknown task" : $"Task '{taskId}'") + (path.Length == 0 ? "" : $", at {path}") + $": {reason}";
}
