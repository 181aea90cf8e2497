using SafeTasks.Engine;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>The input of a step.</summary>
/// <param name="Relation">Its rows.</param>
/// <param name="Kind">What they hold.</param>
/// <param name="Format">How the rows inside them are encoded, if they are parcels.</param>
internal sealed record StepSource(Relation Relation, StepInput Kind, RowFormat? Format)
{
    public IReadOnlyList<string> Columns { get; init; } = [.. Parcel.Schema.FieldsList.Select(column => column.Name)];

    /// <summary>The partitions, if the driver cut them and still has them.</summary>
    public IReadOnlyList<InputPartition> Partitions { get; init; } = [];

    /// <summary>The index of the partition that is Spark's first, and the number of all, if that is known.</summary>
    public PartitionPlace First { get; init; }
}

/// <summary>A relation, and the names of its columns.</summary>
internal sealed record Table(Relation Relation, IReadOnlyList<string> Columns);

/// <summary>Rows that Spark has, and cuts. The first task of a plan on them takes Arrow batches.</summary>
internal abstract class SparkTable() : RowSource(rowType: null, partitions: null)
{
    public abstract Task<Table> OpenAsync(SparkJob job, JobObservers observers);

    public sealed override IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, TaskPlan plan, CancellationToken cancellationToken) =>
        throw new InvalidOperationException("Only Spark can read a table.");
}
