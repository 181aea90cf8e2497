namespace SafeTasks.Engine;

/// <summary>What an operator does with its task.</summary>
internal enum Operator
{
    Map,
    Filter,
    FlatMap,
    MapPartitions,
    Reduce,
    ReduceByKey,
    ForEach,
    ForEachPartition,
    Run,
    Aggregate,

    /// <summary>A <see cref="FlatMap"/> from ranges of files to their rows, by a task that reports to <see cref="SourceRows"/>.</summary>
    Read,
}
