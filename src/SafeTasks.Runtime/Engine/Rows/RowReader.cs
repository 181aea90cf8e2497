namespace SafeTasks.Engine;

/// <summary>The rows of one partition attempt, pulled in batches.</summary>
internal abstract class RowReader
{
    /// <summary>Reads between one and <paramref name="max"/> rows. At the end, and ever after, the batch is empty.</summary>
    public abstract ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount);

    public async ValueTask SkipAllAsync()
    {
        while (!(await ReadAsync()).IsEmpty)
        {
        }
    }
}

/// <summary>Reads part of an array without copying it.</summary>
internal sealed class ArrayRows(RowBatch rows) : RowReader
{
    private RowBatch _rest = rows;

    public override ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
    {
        var batch = _rest.Take(max);
        _rest = _rest.Skip(max);
        return new(batch);
    }
}

/// <summary>Reads part of a list, copying one batch at a time.</summary>
internal sealed class ListRows<T>(IReadOnlyList<T> rows, int start, int count) : RowReader
{
    private readonly T[] _buffer = new T[Math.Min(count, RowBatch.MaxCount)];
    private int _read;

    public override ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
    {
        var batch = _buffer.AsSpan(0, Math.Min(max, count - _read));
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

/// <summary>Reads no more than the first rows of another reader.</summary>
internal sealed class FirstRows(RowReader rows, int count) : RowReader
{
    private int _left = count;

    public override async ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
    {
        var batch = _left == 0 ? default : await rows.ReadAsync(Math.Min(max, _left));
        _left -= batch.Count;
        return batch;
    }
}
