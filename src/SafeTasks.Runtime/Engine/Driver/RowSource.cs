using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>The rows of one partition, which can be opened again for each attempt.</summary>
internal sealed record InputPartition(int Index, int Count, int? TotalPartitions, Func<RowReader> Open);

/// <summary>Rows on the driver, and how they are cut into partitions.</summary>
internal abstract class RowSource(Type? rowType, int? partitions)
{
    // More than one, so that a slow partition does not leave the other slots idle.
    private const int DefaultPartitionsPerSlot = 2;

    public Type? RowType { get; } = rowType;

    /// <summary>The number of partitions that the caller asked for.</summary>
    public int? Partitions { get; } = partitions;

    /// <param name="job">The job that the rows are for.</param>
    /// <param name="slots">How many attempts can run at once.</param>
    /// <param name="format">For estimating the size of rows.</param>
    /// <param name="cancellationToken">Stops reading.</param>
    public abstract IAsyncEnumerable<InputPartition> SplitAsync(Job job, int slots, RowFormat? format, CancellationToken cancellationToken);

    /// <summary>Cuts rows into runs whose lengths differ by one at most. Only a count that was asked for can make empty ones.</summary>
    protected IEnumerable<InputPartition> Cut(int rows, int slots, Func<int, int, RowReader> open)
    {
        var partitions = Partitions ?? (int)Math.Min(rows, (long)Math.Max(1, slots) * DefaultPartitionsPerSlot);
        for (int index = 0, next = 0; index < partitions; index++)
        {
            var (start, count) = (next, (rows / partitions) + (index < rows % partitions ? 1 : 0));
            next += count;
            yield return new InputPartition(index, count, partitions, () => open(start, count));
        }
    }
}

/// <summary>One given partition: the totals to merge, one to run again, or nothing for a task without input.</summary>
internal sealed class SinglePartitionSource(InputPartition partition, Type? rowType) : RowSource(rowType, partitions: 1)
{
    public SinglePartitionSource(int index, RowBatch rows)
        : this(new InputPartition(index, rows.Count, 1, () => new ArrayRows(rows)), rowType: null)
    {
    }

    public override IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, RowFormat? format, CancellationToken cancellationToken) => new[] { partition }.ToAsyncEnumerable();
}

/// <summary>Rows that are all in memory by the time that they are cut: a collection, or the result of <c>ReduceByKey</c>.</summary>
internal sealed class ListSource<T>(Func<Job, Task<IReadOnlyList<T>>> load, int? partitions) : RowSource(typeof(T), partitions)
{
    public override async IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, RowFormat? format, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var rows = await load(job);
        foreach (var partition in Cut(rows.Count, slots, Open))
            yield return partition;

        RowReader Open(int start, int count) =>
            rows is T[] array ? new ArrayRows(new RowBatch(array, start, count)) : new ListRows<T>(rows, start, count);
    }
}
