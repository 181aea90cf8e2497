using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace SafeTasks.Engine;

/// <summary>Rows of unknown number. They are read once, a bounded block at a time, and each block is cut like a list.</summary>
internal abstract class StreamSource<T>(int? partitions) : RowSource(typeof(T), partitions)
{
    private const int UsualBlockRows = 65_536;
    private const int MaxBlockBytes = 8 * 1024 * 1024;

    /// <summary>How long a row waits for its block to fill, so that a slow source is worked on as it comes.</summary>
    protected const int MaxWaitMilliseconds = 1000;

    public abstract IAsyncEnumerable<T> Rows { get; }

    public sealed override async IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, TaskPlan plan, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        // Blocks start small if few rows are wanted, unless a task can tell where the partitions end.
        var block = new RowBlock<T>(plan.Input, plan.FindInputCopier<T>(), isForSource: true)
        {
            MaxRows = plan.Stages.Any(stage => stage.Operator == Operator.MapPartitions) ? int.MaxValue : plan.MaxRows,
            UsualRows = UsualBlockRows,
            MaxBytes = MaxBlockBytes,
        };
        await using var blocks = ReadBlocksAsync(block, cancellationToken).GetAsyncEnumerator(cancellationToken);
        ExceptionDispatchInfo? failure = null;
        var index = 0;
        while (await MoveNextAsync())
        {
            block.MaxRows = int.CreateSaturating(2L * block.MaxRows);
            var rowsLeft = blocks.Current.Count;
            foreach (var partition in CutBlock(blocks.Current, slots).TakeWhile(partition => partition.Count > 0))
            {
                rowsLeft -= partition.Count;
                yield return partition with { Index = index++, TotalPartitions = null, EndsBlock = rowsLeft == 0 };
            }
        }

        // A stream that fits in one block is a list after all.
        var isWhole = index == 0 && failure is null;
        foreach (var partition in CutBlock(block.Take(isWhole), slots).TakeWhile(partition => isWhole || partition.Count > 0))
            yield return isWhole ? partition : partition with { Index = index++, TotalPartitions = null };

        failure?.Throw();

        // If few rows are wanted, those that came before the source failed may be enough.
        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await blocks.MoveNextAsync();
            }
            catch (Exception exception) when (plan.MaxRows < int.MaxValue && !cancellationToken.IsCancellationRequested)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
                return false;
            }
        }
    }

    protected static long DeadlineOf(RowBlock<T> block) => block.WaitingSince + MaxWaitMilliseconds;

    /// <summary>Gives each block when it is full or has waited long enough, and leaves the last rows in <paramref name="block"/>.</summary>
    protected abstract IAsyncEnumerable<RowBatch> ReadBlocksAsync(RowBlock<T> block, CancellationToken cancellationToken);

    private IEnumerable<InputPartition> CutBlock(RowBatch rows, int slots) =>
        Cut(rows.Count, slots, (start, count) => new ArrayRows(rows.Skip(start).Take(count)));
}

internal sealed class EnumerableSource<T>(IEnumerable<T> rows, int? partitions) : StreamSource<T>(partitions)
{
    public override IAsyncEnumerable<T> Rows => rows.ToAsyncEnumerable();

    public override IEnumerable<string> FindFiles() => LineFiles.PathsIn(rows);

    protected override async IAsyncEnumerable<RowBatch> ReadBlocksAsync(
        RowBlock<T> block, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        foreach (var row in rows)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!block.Push(row) || Environment.TickCount64 > DeadlineOf(block))
                yield return block.Take(isAllThereIs: false);
        }
    }
}

internal sealed class AsyncEnumerableSource<T>(IAsyncEnumerable<T> rows, int? partitions) : StreamSource<T>(partitions)
{
    public override IAsyncEnumerable<T> Rows => rows;

    protected override async IAsyncEnumerable<RowBatch> ReadBlocksAsync(
        RowBlock<T> block, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var source = rows.GetAsyncEnumerator(cancellationToken);
        Task<bool>? waiting = null;
        try
        {
            while (true)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var next = source.MoveNextAsync();
                waiting = next.IsCompleted ? null : next.AsTask();
                if (waiting is not null && block.Count > 0 && !await ArrivesByAsync(waiting, DeadlineOf(block), cancellationToken))
                    yield return block.Take(isAllThereIs: false);

                if (!(waiting is null ? await next : await waiting.WaitAsync(cancellationToken)))
                    break;

                if (!block.Push(source.Current) || Environment.TickCount64 > DeadlineOf(block))
                    yield return block.Take(isAllThereIs: false);
            }
        }
        finally
        {
            // An enumerator cannot be disposed in the middle of a read, and one that ignores its token must not hold up the job.
            var disposal = DisposeAfterAsync(source, waiting ?? Task.CompletedTask);
            if (waiting is null || await ArrivesByAsync(waiting, Environment.TickCount64 + MaxWaitMilliseconds, CancellationToken.None))
                await disposal;
        }
    }

    private static async ValueTask<bool> ArrivesByAsync(Task read, long deadline, CancellationToken cancellationToken)
    {
        var patience = TimeSpan.FromMilliseconds(Math.Max(0, deadline - Environment.TickCount64));
        await read.WaitAsync(patience, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return read.IsCompleted;
    }

    private static async Task DisposeAfterAsync(IAsyncEnumerator<T> source, Task read)
    {
        await read.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await source.DisposeAsync();
    }
}
