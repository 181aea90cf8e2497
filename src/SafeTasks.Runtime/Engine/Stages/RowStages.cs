using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

internal sealed class MapStage<TIn, TOut>(StageSetup setup, OpenWorker<MapWorker<TIn, TOut>> open, RowType output)
    : Stage<TIn, MapWorker<TIn, TOut>>(setup, open)
{
    private readonly int _limit = BatchLimit(output);
    private TOut[] _results = [];

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        var rows = await ReadInputAsync(Math.Min(max, _limit));
        if (rows.IsEmpty)
            return default;

        await Worker.RunAsync(rows, Reserve(ref _results, rows.Length));
        return new RowBatch(_results, 0, rows.Length);
    }
}

internal sealed class FilterStage<T>(StageSetup setup, OpenWorker<MapWorker<T, bool>> open) : Stage<T, MapWorker<T, bool>>(setup, open)
{
    private T[] _kept = [];

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        while (await ReadInputAsync(max) is { IsEmpty: false } rows)
        {
            var count = await ((FilterWorker<T>)Worker).FilterAsync(rows, Reserve(ref _kept, rows.Length));
            if (count > 0)
                return new RowBatch(_kept, 0, count);
        }

        return default;
    }
}

internal sealed class ForEachStage<T>(StageSetup setup, OpenWorker<ForEachWorker<T>> open) : Stage<T, ForEachWorker<T>>(setup, open)
{
    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        while (await ReadInputAsync() is { IsEmpty: false } rows)
            await Worker.RunAsync(rows);

        return default;
    }
}
