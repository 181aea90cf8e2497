using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

// A task that is called once for an attempt runs as a row task with one row: the partition, or a null for a task without input.

internal readonly struct MapPartitionsCall<TIn, TOut>(MapPartitionsWorker<TIn, TOut> worker)
    : IMapWorker<IPartitionRows<TIn>, RowSequence<TOut>>
{
    public ValueTask<RowSequence<TOut>> RunAsync(IPartitionRows<TIn> row) => worker.RunAsync(row);
}

internal readonly struct ForEachPartitionCall<TIn>(ForEachPartitionWorker<TIn> worker) : IForEachWorker<IPartitionRows<TIn>>
{
    public ValueTask RunAsync(IPartitionRows<TIn> row) => worker.RunAsync(row);
}

internal readonly struct JobCall(JobWorker worker) : IForEachWorker<object?>
{
    public ValueTask RunAsync(object? row) => worker.RunAsync();
}

internal readonly struct JobCall<TOut>(JobWorker<TOut> worker) : IMapWorker<object?, TOut>
{
    public ValueTask<TOut> RunAsync(object? row) => worker.RunAsync();
}
