using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>The rows of one partition, which can be opened again for each attempt.</summary>
internal sealed record InputPartition(int Index, int Count, int? TotalPartitions, Func<RowReader> Open)
{
    /// <summary>Whether asking for the next partition reads on in the caller's stream, which may block or use rows up.</summary>
    public bool EndsBlock { get; init; }

    public PartitionPlace Place => new(Index, TotalPartitions);
}

/// <summary>Which partition of how many, if that is known.</summary>
internal readonly record struct PartitionPlace(int Index, int? Total);

/// <summary>Rows on the driver, and how they are cut into partitions.</summary>
internal abstract class RowSource(Type? rowType, int? partitions)
{
    // More than one, so that a slow partition does not leave the other slots idle.
    private const int DefaultPartitionsPerSlot = 2;

    public Type? RowType { get; } = rowType;

    /// <summary>The number of partitions that the caller asked for.</summary>
    public int? Partitions { get; } = partitions;

    /// <summary>The files that the rows would come from now, which the job's output must not replace.</summary>
    public virtual IEnumerable<string> FindFiles() => [];

    /// <param name="job">The job that the rows are for.</param>
    /// <param name="slots">How many attempts can run at once.</param>
    /// <param name="plan">What will run on the rows.</param>
    /// <param name="cancellationToken">Stops reading.</param>
    public abstract IAsyncEnumerable<InputPartition> SplitAsync(Job job, int slots, TaskPlan plan, CancellationToken cancellationToken);

    /// <summary>The same rows, with a rule for any tasks that make them.</summary>
    public virtual RowSource Skipping(SkipRule rule) => this;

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
internal sealed class SinglePartitionSource(InputPartition partition, Type? rowType = null) : RowSource(rowType, partitions: 1)
{
    public static SinglePartitionSource NoRows { get; } = new(new InputPartition(0, 0, 1, () => new ArrayRows(default)));

    public override IAsyncEnumerable<InputPartition> SplitAsync(Job job, int slots, TaskPlan plan, CancellationToken cancellationToken) =>
        new[] { partition }.ToAsyncEnumerable();
}

/// <summary>Rows that are all in memory by the time that they are cut.</summary>
internal abstract class ListSource<T>(int? partitions) : RowSource(typeof(T), partitions)
{
    public sealed override async IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, TaskPlan plan, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var rows = await LoadAsync(job, plan);
        foreach (var partition in Cut(rows.Count, slots, Open))
            yield return partition;

        RowReader Open(int start, int count) =>
            rows is T[] array ? new ArrayRows(new RowBatch(array, start, count)) : new ListRows<T>(rows, start, count);
    }

    protected abstract ValueTask<IReadOnlyList<T>> LoadAsync(Job job, TaskPlan plan);
}

/// <summary>The caller's collection.</summary>
internal sealed class CollectionSource<T>(IEnumerable<T> rows, int? partitions) : ListSource<T>(partitions)
{
    // A collection class of the caller's own may be a cursor, which refills one object. Those of the framework hold their rows.
    private bool HoldsItsRows => rows is T[] or List<T> || $"{rows.GetType().Namespace}.".StartsWith("System.", StringComparison.Ordinal);

    protected override ValueTask<IReadOnlyList<T>> LoadAsync(Job job, TaskPlan plan)
    {
        if (HoldsItsRows || plan.FindInputCopier<T>() is not { } copier)
            return new(rows as IReadOnlyList<T> ?? rows.ToArray());

        var block = new RowBlock<T>(plan.Input, copier, isForSource: true) { MaxRows = int.MaxValue, MaxBytes = long.MaxValue };
        foreach (var row in rows)
            block.Push(row);

        return new(block.Take(isAllThereIs: true).As<T>(taskId: "").ToArray());
    }
}
