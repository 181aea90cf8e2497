using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Gives one row, the total, or none for an empty partition.</summary>
internal sealed class ReduceStage<T>(StageSetup setup, OpenWorker<ReduceWorker<T>> open) : Stage<T, ReduceWorker<T>>(setup, open)
{
    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        var first = await ReadInputAsync(max: 1);
        if (first.IsEmpty)
            return default;

        var total = first.Span[0];
        while (await ReadInputAsync() is { IsEmpty: false } rows)
            total = await Worker.RunAsync(total, rows);

        return new RowBatch(new[] { total });
    }
}

/// <summary>Adds the rows to a seed of its own. Gives one row, the total, or none for an empty partition.</summary>
internal sealed class AggregateStage<TIn, TTotal, TWorker>(
    StageSetup setup, OpenWorker<TWorker> open, Func<TWorker, TTotal, TIn, ValueTask<TTotal>> add) : Stage<TIn, TWorker>(setup, open)
    where TWorker : TaskWorker
{
    private int _position;

    protected override int PositionInBatch => _position;

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        var rows = await ReadInputAsync();
        if (rows.IsEmpty)
            return default;

        var total = RowFormat.Of(Definition, RowRole.Output, Setup.Attempt.Serializer)!.Decode<TTotal>(Setup.Seed!);
        for (; !rows.IsEmpty; rows = await ReadInputAsync())
        {
            for (_position = 0; _position < rows.Length; _position++)
            {
                Setup.Attempt.CancellationToken.ThrowIfCancellationRequested();
                total = await add(Worker, total, rows.Span[_position]);
            }
        }

        return new RowBatch(new[] { total });
    }
}

/// <summary>Gives one row for each key, in the order in which the keys first appeared.</summary>
internal sealed class ReduceByKeyStage<TKey, TValue>(StageSetup setup, OpenWorker<ReduceWorker<TValue>> open)
    : Stage<(TKey Key, TValue Value), ReduceWorker<TValue>>(setup, open)
{
#pragma warning disable CS8714 // The null key has a place of its own. A wrapper type would lose the dictionary's fast path for strings.
    private readonly Dictionary<TKey, int> _places = [];
    private int _placeOfNull;
    private (TKey Key, TValue Value)[] _totals = new (TKey, TValue)[16];
    private int _count;
    private int _position;
    private ArrayRows? _output;

    protected override int PositionInBatch => _position;

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        if (_output is null)
        {
            while (await ReadInputAsync() is { IsEmpty: false } rows)
            {
                for (_position = 0; CombineUntilPending(rows.Span, out var place, out var pending); _position++)
                    _totals[place].Value = await pending;
            }

            _output = new ArrayRows(new RowBatch(_totals, 0, _count));
        }

        return await _output.ReadAsync(max);
    }

    /// <summary>The loop over rows, kept out of the async method so that a synchronous task pays nothing for it.</summary>
    private bool CombineUntilPending(ReadOnlySpan<(TKey Key, TValue Value)> rows, out int place, out ValueTask<TValue> pending)
    {
        var (worker, cancellationToken) = (Worker, Setup.Attempt.CancellationToken);
        for (; _position < rows.Length; _position++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var (key, value) = rows[_position];

            // Places count from one, so that zero means a new key.
            ref var known = ref key is null ? ref _placeOfNull : ref CollectionsMarshal.GetValueRefOrAddDefault(_places, key, out _);
            if (known == 0)
            {
                if (_count == _totals.Length)
                    Array.Resize(ref _totals, _count * 2);

                _totals[_count] = (key, value);
                known = ++_count;
                continue;
            }

            ref var total = ref _totals[known - 1].Value;
            var combined = worker.CombineAsync(total, value);
            if (!combined.IsCompletedSuccessfully)
            {
                (place, pending) = (known - 1, combined);
                return true;
            }

            total = combined.Result;
        }

        (place, pending) = (0, default);
        return false;
    }
#pragma warning restore CS8714
}
