using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A stage whose task is handed all the rows of the partition, as a sequence that can be read once.</summary>
internal abstract class PartitionStage<TIn, TWorker>(StageSetup setup, OpenWorker<TWorker> open)
    : Stage<TIn, TWorker>(setup, open), IPartitionRows<TIn>
    where TWorker : TaskWorker
{
    private ReadOnlyMemory<TIn> _rows;
    private long _rowsHandedOut;
    private bool _started;
    private bool _enumerated;
    private bool _ended;

    protected sealed override long? CurrentRow => _rowsHandedOut == 0 || _ended ? null : _rowsHandedOut - 1;

    public IEnumerable<TIn> AsEnumerable()
    {
        BeginEnumeration();

        // Blocking is safe here: the worker adds a thread when those that it has are blocked.
        while (!_rows.IsEmpty || Wait(RefillAsync()))
            yield return TakeRow();
    }

    public async IAsyncEnumerable<TIn> AsAsyncEnumerable()
    {
        BeginEnumeration();
        while (!_rows.IsEmpty || await RefillAsync())
            yield return TakeRow();
    }

    /// <summary>Says, once, whether to call the task: an empty partition is not worth making resources for.</summary>
    protected async ValueTask<bool> StartAsync()
    {
        if (_started)
            return false;

        _started = true;
        if (await RefillAsync())
            return true;

        if (Definition.HasResources)
            return false;

        await OpenAsync();
        return true;
    }

    private static bool Wait(ValueTask<bool> pending) =>
        pending.IsCompletedSuccessfully ? pending.Result : pending.AsTask().GetAwaiter().GetResult();

    private void BeginEnumeration()
    {
        if (_enumerated)
            throw new InvalidOperationException("A partition's rows stream in and can be read only once. Call ToList() to keep them.");

        _enumerated = true;
    }

    private TIn TakeRow()
    {
        Setup.Attempt.CancellationToken.ThrowIfCancellationRequested();
        var row = _rows.Span[0];
        _rows = _rows[1..];
        _rowsHandedOut++;
        return row;
    }

    private async ValueTask<bool> RefillAsync()
    {
        try
        {
            // The task may ask from a thread of its own, but the tasks before it belong on the worker's.
            var threads = Setup.Attempt.Threads;
            _rows = threads.IsCurrent ? await ReadInputAsync() : await threads.RunAsync(() => ReadInputAsync().AsTask());
        }
        catch (Exception exception)
        {
            Setup.Attempt.Fail(Definition, rowIndex: null, exception);
            throw;
        }

        _ended = _rows.IsEmpty;
        return !_ended;
    }
}

internal sealed class MapPartitionsStage<TIn, TOut>(StageSetup setup, OpenWorker<MapPartitionsWorker<TIn, TOut>> open, RowType output)
    : PartitionStage<TIn, MapPartitionsWorker<TIn, TOut>>(setup, open)
{
    private readonly SequenceBatcher<TOut> _results = new(BatchLimit(output), setup.Attempt.CancellationToken);

    public override ValueTask CloseAsync() => _results.CloseAsync();

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        if (await StartAsync())
            _results.Start(await Worker.RunAsync(this));

        _results.BeginBatch(max);
        await _results.FillAsync();
        return _results.Batch;
    }
}

internal sealed class ForEachPartitionStage<T>(StageSetup setup, OpenWorker<ForEachPartitionWorker<T>> open)
    : PartitionStage<T, ForEachPartitionWorker<T>>(setup, open)
{
    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        if (await StartAsync())
            await Worker.RunAsync(this);

        return default;
    }
}
