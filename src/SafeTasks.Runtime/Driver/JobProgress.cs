namespace SafeTasks;

/// <summary>How far a job has come. There is one report for each partition that succeeds, and never two at once.</summary>
public sealed record JobProgress
{
    /// <summary>From zero. Tasks after a <c>ReduceByKey</c> are a new phase, whose counts start again.</summary>
    public int Phase { get; init; }

    /// <summary>How many partitions have succeeded.</summary>
    public int CompletedPartitions { get; init; }

    /// <summary>How many partitions there are, or <see langword="null"/> for a long stream.</summary>
    public int? TotalPartitions { get; init; }

    /// <summary>How many input rows the partitions that succeeded had.</summary>
    public long CompletedRows { get; init; }

    /// <summary>How many attempts have failed and been followed by another.</summary>
    public int Retries { get; init; }

    /// <summary>The partition that has just succeeded.</summary>
    public int PartitionIndex { get; init; }

    /// <summary>How many input rows that partition had.</summary>
    public int PartitionRows { get; init; }

    /// <summary>The name of the worker that ran that partition.</summary>
    public string Worker { get; init; } = "";
}
