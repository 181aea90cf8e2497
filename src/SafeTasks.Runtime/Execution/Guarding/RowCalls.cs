using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>What a task gave for one row: a value to pass on, or nothing.</summary>
internal readonly record struct RowResult<T>(T Value, bool HasValue = true);

/// <summary>A task of any shape, called for one row to its end, so that all that can fail for that row has failed or not.</summary>
internal readonly record struct RowCall<TIn, TOut>(Func<TIn, ValueTask<RowResult<TOut>>> RunAsync);

/// <summary>Turns the workers of each shape into a <see cref="RowCall{TIn, TOut}"/>.</summary>
internal static class RowCalls
{
    public static OpenWorker<RowCall<TIn, TOut>> Map<TIn, TOut, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IMapWorker<TIn, TOut> =>
        Of<TIn, TOut, TWorker>(open, static async (worker, row, _) => new(await worker.RunAsync(row)));

    public static OpenWorker<RowCall<T, T>> Filter<T, TBool, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IMapWorker<T, TBool> =>
        Of<T, T, TWorker>(open, static async (worker, row, _) => new(row, HasValue: await worker.RunAsync(row) is true));

    public static OpenWorker<RowCall<T, T>> ForEach<T, TWorker>(OpenWorker<TWorker> open)
        where TWorker : struct, IForEachWorker<T> =>
        Of<T, T, TWorker>(open, static async (worker, row, _) =>
        {
            await worker.RunAsync(row);
            return default;
        });

    public static OpenWorker<RowCall<TIn, RowSequence<TItem>>> FlatMap<TIn, TOut, TItem, TWorker>(
        OpenWorker<TWorker> open, Func<TOut, RowSequence<TItem>> flatten, ItemHolder<TItem> holder)
        where TWorker : struct, IMapWorker<TIn, TOut> =>
        Of<TIn, RowSequence<TItem>, TWorker>(open, async (worker, row, token) =>
            new(await worker.RunAsync(row) is { } result ? await holder.HoldAsync(flatten(result), token) : default));

    private static OpenWorker<RowCall<TIn, TOut>> Of<TIn, TOut, TWorker>(
        OpenWorker<TWorker> open, Func<TWorker, TIn, CancellationToken, ValueTask<RowResult<TOut>>> call) =>
        async (closure, resources) =>
        {
            var worker = await open(closure, resources);
            return new(row => call(worker, row, resources.CancellationToken));
        };
}

/// <summary>Lets a <see cref="FlatMapStage{TIn, TOut, TItem, TWorker}"/> pass on the items that a guarded task gave.</summary>
internal readonly struct PassThrough<T> : IMapWorker<T, T>
{
    public ValueTask<T> RunAsync(T row) => new(row);
}
