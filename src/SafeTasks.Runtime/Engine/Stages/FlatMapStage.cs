using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Calls the task for one row and drains that result before the next, since a lazy result may be using a resource.</summary>
internal sealed class FlatMapStage<TIn, TOut, TItem>(
    StageSetup setup, OpenWorker<MapWorker<TIn, TOut>> open, Func<TOut, RowSequence<TItem>> flatten, RowType item)
    : Stage<TIn, MapWorker<TIn, TOut>>(setup, open)
{
    private readonly SequenceBatcher<TItem> _items = new(BatchLimit(item), setup.Attempt.CancellationToken);
    private readonly TOut[] _result = new TOut[1];
    private ReadOnlyMemory<TIn> _rows;
    private int _next;

    protected override int PositionInBatch => _next - 1;

    public override ValueTask CloseAsync() => _items.CloseAsync();

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        _items.BeginBatch(max);
        while (!await _items.FillAsync())
        {
            if (_next == _rows.Length)
            {
                // These items may lean on the rows that they came from, which last only until the next read.
                if (!_items.Batch.IsEmpty)
                    break;

                (_rows, _next) = (await ReadInputAsync(), 0);
                if (_rows.IsEmpty)
                    break;
            }

            await Worker.RunAsync(_rows.Slice(_next++, 1), _result);
            _items.Start(_result[0] is null ? default : flatten(_result[0]));
        }

        return _items.Batch;
    }
}
