using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>One task in a partition attempt. It pulls rows from the stage before it only as its own rows are pulled.</summary>
internal abstract class Stage(StageSetup setup) : RowReader
{
    public TaskDefinition Definition { get; } = setup.Closure.Definition;

    protected StageSetup Setup { get; } = setup;

    /// <summary>Where the task is among the rows that it has been given, or null when it is at none.</summary>
    protected abstract long? CurrentRow { get; }

    public sealed override async ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
    {
        try
        {
            return await ProduceAsync(max);
        }
        catch (Exception exception)
        {
            // Recorded here, because a partition task further on could catch the exception and carry on with rows missing.
            Setup.Attempt.Fail(Definition, CurrentRow, exception);
            throw;
        }
    }

    /// <summary>Lets go of any sequence that the task is part-way through. Its resources are still open.</summary>
    public virtual ValueTask CloseAsync() => default;

    protected abstract ValueTask<RowBatch> ProduceAsync(int max);

    /// <summary>Rows that cannot ship tend to hold a handle or a reused buffer, so they go on one at a time.</summary>
    protected static int BatchLimit(RowType rows) => rows.Refusal is null ? RowBatch.MaxCount : 1;

    protected static Memory<T> Reserve<T>(ref T[] buffer, int count)
    {
        if (buffer.Length < count)
            buffer = new T[Math.Min(count * 4, RowBatch.MaxCount)];

        return buffer.AsMemory(0, count);
    }
}

/// <summary>A stage whose task takes rows of <typeparamref name="TIn"/>.</summary>
internal abstract class Stage<TIn, TWorker>(StageSetup setup, OpenWorker<TWorker> open) : Stage(setup)
    where TWorker : TaskWorker
{
    private TWorker? _worker;
    private int _batchCount;

    /// <summary>The task with its resources. It exists once there has been a row.</summary>
    protected TWorker Worker => _worker!;

    protected long RowsBeforeBatch { get; private set; }

    protected override long? CurrentRow => _worker is null ? null : RowsBeforeBatch + PositionInBatch;

    protected virtual int PositionInBatch => Worker.CurrentRow;

    /// <summary>Reads the task's next rows, and makes its resources if they are the first.</summary>
    protected async ValueTask<ReadOnlyMemory<TIn>> ReadInputAsync(int max = RowBatch.MaxCount)
    {
        var rows = (await Setup.Upstream.ReadAsync(max)).As<TIn>(Definition.Id);
        if (rows.IsEmpty)
            return rows;

        RowsBeforeBatch += _batchCount;
        _batchCount = rows.Length;
        if (_worker is null)
            await OpenAsync();

        return rows;
    }

    protected async ValueTask OpenAsync()
    {
        var worker = await open(Setup.Closure, Setup.Attempt.ResourcesOf(Definition));
        worker.StopWith(Setup.Attempt.Cancellation);
        _worker = worker;
    }
}
