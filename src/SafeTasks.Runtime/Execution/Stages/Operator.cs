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
}
