namespace SafeTasks.CompilerServices;

// These give a batch worker one row at a time, because a task may reuse an object as soon as it is called again.

internal readonly struct MapRowByRow<TIn, TOut>(MapWorker<TIn, TOut> worker) : IMapWorker<TIn, TOut>
{
    private readonly TIn[] _row = new TIn[1];
    private readonly TOut[] _result = new TOut[1];

    public ValueTask<TOut> RunAsync(TIn row)
    {
        _row[0] = row;
        var call = worker.RunAsync(_row, _result);
        return call.IsCompletedSuccessfully ? new(_result[0]) : ResultAfterAsync(call);
    }

    private async ValueTask<TOut> ResultAfterAsync(ValueTask call)
    {
        await call;
        return _result[0];
    }
}

internal readonly struct ForEachRowByRow<TIn>(ForEachWorker<TIn> worker) : IForEachWorker<TIn>
{
    private readonly TIn[] _row = new TIn[1];

    public ValueTask RunAsync(TIn row)
    {
        _row[0] = row;
        return worker.RunAsync(_row);
    }
}

internal readonly struct ReduceRowByRow<T>(ReduceWorker<T> worker) : IReduceWorker<T>
{
    public ValueTask<T> RunAsync(T total, T row) => worker.CombineAsync(total, row);
}
