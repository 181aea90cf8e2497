namespace SafeTasks;

/// <summary>Tells a task or a resource factory which attempt it is part of. Declare a parameter of this type to get it.</summary>
/// <remarks>The engine makes one for each partition attempt. A unit test can make its own.</remarks>
public sealed class TaskContext(int partitionIndex = 0, int attempt = 1)
{
    internal const int MergePartition = -1;

    /// <summary>The partition, from zero. It is -1 while a reduce task merges the totals of several partitions.</summary>
    public int PartitionIndex { get; } = partitionIndex;

    /// <summary>The attempt at this partition, from one.</summary>
    public int Attempt { get; } = attempt;

    /// <summary>This attempt's counters. They reach the driver only if the attempt succeeds.</summary>
    public TaskCounters Counters { get; } = new();

    /// <summary>Whether any task or factory has asked for this. Until then nothing can add to the counters.</summary>
    internal bool IsHandedOut { get; private set; }

    internal TaskContext HandOut()
    {
        IsHandedOut = true;
        return this;
    }
}
