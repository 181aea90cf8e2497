namespace SafeTasks.Engine;

/// <summary>The input of one partition attempt, in batches.</summary>
internal abstract class RowReader
{
    /// <summary>Whether the rows are made as they are read, so that no other code refers to them.</summary>
    public virtual bool MakesNewRows => false;

    /// <summary>Reads at least one row. At the end the batch is empty.</summary>
    public abstract ValueTask<RowBatch> ReadAsync();
}

/// <summary>Reads part of an array without copying it.</summary>
internal sealed class ArrayRows(RowBatch rows) : RowReader
{
    // The JIT optimises a loop while it runs only once it has run for long, and does its best work only between two calls.
    private const int MaxBatchRows = 16 * RowBatch.MaxCount;

    private RowBatch _rest = rows;
    private int _batchRows = RowBatch.MaxCount;

    public override ValueTask<RowBatch> ReadAsync()
    {
        var batch = _rest.Take(_batchRows);
        _rest = _rest.Skip(_batchRows);
        _batchRows = Math.Min(2 * _batchRows, MaxBatchRows);
        return new(batch);
    }
}

/// <summary>Reads part of a list, copying one batch at a time.</summary>
internal sealed class ListRows<T>(IReadOnlyList<T> rows, int start, int count) : RowReader
{
    private readonly T[] _buffer = new T[Math.Min(count, RowBatch.MaxCount)];
    private int _read;

    public override ValueTask<RowBatch> ReadAsync()
    {
        var batch = _buffer.AsSpan(0, Math.Min(_buffer.Length, count - _read));
        if (rows is List<T> list)
        {
            list.CopyTo(start + _read, _buffer, 0, batch.Length);
        }
        else
        {
            for (var i = 0; i < batch.Length; i++)
                batch[i] = rows[start + _read + i];
        }

        _read += batch.Length;
        return new(new RowBatch(_buffer, 0, batch.Length));
    }
}
