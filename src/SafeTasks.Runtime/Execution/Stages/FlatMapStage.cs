using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Calls the task for a row, and passes on each item of the result before it asks for the next.</summary>
internal sealed class FlatMapStage<TIn, TOut, TItem, TWorker>(
    Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open, Func<TOut, RowSequence<TItem>> flatten)
    : Stage<TIn, TItem, TWorker>(attempt, closure, open)
    where TWorker : struct, IMapWorker<TIn, TOut>
{
    // The result that is being passed on is in one of these three.
    private TItem[]? _array;
    private IEnumerator<TItem>? _items;
    private IAsyncEnumerator<TItem>? _asyncItems;
    private int _nextInArray;
    private bool _isAwaitingItem;
    private long _passed;

    public override long Passed => _passed;

    public override bool Push(TIn row)
    {
        var call = Worker.RunAsync(row);
        return call.IsCompletedSuccessfully ? Start(call.Result) : PauseFor(call);
    }

    public override ValueTask CloseAsync()
    {
        var items = _items;
        var asyncItems = _asyncItems;
        _items = null;
        _asyncItems = null;
        items?.Dispose();
        return asyncItems?.DisposeAsync() ?? default;
    }

    protected override bool Continue(Task finished)
    {
        if (!_isAwaitingItem)
            return Start(ResultOf<TOut>(finished));

        _isAwaitingItem = false;
        return ResultOf<bool>(finished) ? Pass(_asyncItems!.Current) && PassTheRest() : EndRow();
    }

    protected override bool PassTheRest()
    {
        if (_array is { } array)
        {
            _array = null;
            return PassAll(array, _nextInArray);
        }

        return _items is not null ? PassAll(_items) : _asyncItems is null || PassAll(_asyncItems);
    }

    private bool Start(TOut result)
    {
        var sequence = result is null ? default : flatten(result);
        if (sequence.Rows is TItem[] array)
            return PassAll(array, start: 0);

        if (sequence.Rows is { } rows)
            return PassAll(_items = rows.GetEnumerator());

        return sequence.AsyncRows is { } asyncRows
            ? PassAll(_asyncItems = asyncRows.GetAsyncEnumerator(CancellationToken))
            : throw new InvalidOperationException("The task returned null instead of a sequence. Return an empty one for no rows.");
    }

    private bool PassAll(TItem[] items, int start)
    {
        for (var i = start; i < items.Length; i++)
        {
            ThrowIfCancelled();
            if (!Pass(items[i]))
            {
                _array = items;
                _nextInArray = i + 1;
                return false;
            }
        }

        return EndRow();
    }

    private bool PassAll(IEnumerator<TItem> items)
    {
        while (true)
        {
            ThrowIfCancelled();
            if (!items.MoveNext())
                break;

            if (!Pass(items.Current))
                return false;
        }

        _items = null;
        items.Dispose();
        return EndRow();
    }

    private bool PassAll(IAsyncEnumerator<TItem> items)
    {
        while (true)
        {
            ThrowIfCancelled();
            var move = MoveOrCloseAsync(items);
            if (!move.IsCompletedSuccessfully)
            {
                _isAwaitingItem = true;
                return PauseFor(move);
            }

            if (!move.Result)
                return EndRow();

            if (!Pass(items.Current))
                return false;
        }
    }

    private async ValueTask<bool> MoveOrCloseAsync(IAsyncEnumerator<TItem> items)
    {
        if (await items.MoveNextAsync())
            return true;

        await CloseAsync();
        return false;
    }

    private bool Pass(TItem item)
    {
        _passed++;
        return Next.Push(item);
    }

    private bool EndRow()
    {
        Done++;
        return true;
    }
}
