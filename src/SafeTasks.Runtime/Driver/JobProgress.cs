namespace SafeTasks;

/// <summary>
/// How far a job has come. There is one report for each partition that succeeds, two a second for each that is reading files, and never
/// two at once.
/// </summary>
public sealed record JobProgress
{
    /// <summary>From zero. Tasks after a <c>ReduceByKey</c> are a new phase, whose counts start again.</summary>
    public int Phase { get; init; }

    /// <summary>How many partitions have succeeded.</summary>
    public int CompletedPartitions { get; init; }

    /// <summary>How many partitions there are, or <see langword="null"/> for a long stream.</summary>
    public int? TotalPartitions { get; init; }

    /// <summary>How many input rows the partitions that succeeded had, and how many the running ones have read from files.</summary>
    public long CompletedRows { get; init; }

    /// <summary>How many attempts have failed and been followed by another.</summary>
    public int Retries { get; init; }

    /// <summary>The partition that this report is about.</summary>
    public int PartitionIndex { get; init; }

    /// <summary>Whether that partition is still reading its files. If not, it has just succeeded.</summary>
    public bool IsPartitionRunning { get; init; }

    /// <summary>How many input rows that partition had, or zero while it is running.</summary>
    public int PartitionRows { get; init; }

    /// <summary>The name of the worker that ran that partition.</summary>
    public string Worker { get; init; } = "";
}
