namespace SafeTasks.Generator;

/// <summary>Named as the runtime's interfaces, definitions and workers are.</summary>
internal enum TaskKind
{
    Map,
    ForEach,
    MapPartitions,
    ForEachPartition,
    Reduce,
    Aggregate,
    Job,
}
