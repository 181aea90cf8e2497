using System.Diagnostics;

namespace SafeTasks.Engine;

/// <summary>Which attempt at which partition, the span of the job that it belongs to, and how long it may take.</summary>
internal readonly record struct AttemptId(int Partition, int Number, ActivityContext Job, TimeSpan? Timeout = null)
{
    /// <summary>The wait before a row's second try.</summary>
    public TimeSpan RetryDelay { get; init; }
}
