using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
    private readonly bool[] _verdicts = new bool[RowBatch.MaxCount];
    private T[] _kept = [];

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        while (await ReadInputAsync(max) is { IsEmpty: false } rows)
        {
            await Worker.RunAsync(rows, _verdicts.AsMemory(0, rows.Length));
            var count = Keep(rows.Span, _verdicts, Reserve(ref _kept, rows.Length).Span);
            if (count > 0)
                return new RowBatch(_kept, 0, count);
        }

        return default;
    }

    /// <summary>Walks the verdicts as bits, 32 at a time, which spares a hard-to-predict branch for every row.</summary>
    private static int Keep(ReadOnlySpan<T> rows, Span<bool> verdicts, Span<T> kept)
    {
        verdicts[rows.Length..].Clear();
        var count = 0;
        for (var start = 0; start < rows.Length; start += Vector256<byte>.Count)
        {
            var block = Vector256.Create<byte>(MemoryMarshal.AsBytes(verdicts[start..]));
            for (var bits = ~Vector256.IsZero(block).ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
                kept[count++] = rows[start + BitOperations.TrailingZeroCount(bits)];
        }

        return count;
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
