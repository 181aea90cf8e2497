using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Gathers the items of the sequences that a task returns into batches.</summary>
internal sealed class SequenceBatcher<T>(int limit, CancellationToken cancellationToken)
{
    private readonly BatchPacer _pacer = new();
    private T[] _buffer = [];
    private int _count;
    private int _size;
    private ReadOnlyMemory<T> _array;
    private IEnumerator<T>? _items;
    private IAsyncEnumerator<T>? _asyncItems;

    public RowBatch Batch => new(_buffer, 0, _count);

    public void Start(RowSequence<T> sequence)
    {
        if (sequence.Rows is T[] array)
            _array = array;
        else if (sequence.Rows is { } rows)
            _items = rows.GetEnumerator();
        else if (sequence.AsyncRows is { } asyncRows)
            _asyncItems = asyncRows.GetAsyncEnumerator(cancellationToken);
        else
            throw new InvalidOperationException("The task returned null instead of a sequence. Return an empty one for no rows.");
    }

    public void BeginBatch(int max)
    {
        _count = 0;
        _size = Math.Min(_pacer.NextSize(), Math.Min(max, limit));
        if (_buffer.Length < _size)
            _buffer = new T[Math.Min(_size * 4, limit)];
    }

    /// <summary>Adds items to the batch. True if the batch is full, false if the sequence ran out first.</summary>
    public ValueTask<bool> FillAsync()
    {
        if (_asyncItems is not null)
            return FillFromAsync(_asyncItems);

        if (_items is not null)
            return new(FillFrom(_items));

        var count = Math.Min(_array.Length, _size - _count);
        _array.Span[..count].CopyTo(_buffer.AsSpan(_count));
        _array = _array[count..];
        _count += count;
        return new(_count == _size);
    }

    public ValueTask CloseAsync()
    {
        var (items, asyncItems) = (_items, _asyncItems);
        (_items, _asyncItems) = (null, null);
        items?.Dispose();
        return asyncItems?.DisposeAsync() ?? default;
    }

    private bool FillFrom(IEnumerator<T> items)
    {
        while (_count < _size)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!items.MoveNext())
            {
                _items = null;
                items.Dispose();
                return false;
            }

            _buffer[_count++] = items.Current;
        }

        return true;
    }

    private async ValueTask<bool> FillFromAsync(IAsyncEnumerator<T> items)
    {
        while (_count < _size)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!await items.MoveNextAsync())
            {
                await CloseAsync();
                return false;
            }

            _buffer[_count++] = items.Current;
        }

        return true;
    }
}
