namespace SafeTasks;

/// <summary>No silo in reach can run a job. The message names the tasks, and says of each silo why it cannot.</summary>
public sealed class SafeTaskNoWorkerException : Exception
{
    internal SafeTaskNoWorkerException(string message)
        : base(message)
    {
    }
}
