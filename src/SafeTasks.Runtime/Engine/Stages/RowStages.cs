using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

internal sealed class MapStage<TIn, TOut, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
    : Stage<TIn, TOut, TWorker>(attempt, closure, open)
    where TWorker : struct, IMapWorker<TIn, TOut>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(TIn row)
    {
        var call = Worker.RunAsync(row);
        return call.IsCompletedSuccessfully ? Pass(call.Result) : PauseFor(call);
    }

    protected override bool Continue(Task finished) => Pass(ResultOf<TOut>(finished));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Pass(TOut result)
    {
        Done++;
        return Next.Push(result);
    }
}

/// <remarks><typeparamref name="TBool"/> is always <see cref="bool"/>, which a definition of a map task cannot promise.</remarks>
internal sealed class FilterStage<T, TBool, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
    : Stage<T, T, TWorker>(attempt, closure, open)
    where TWorker : struct, IMapWorker<T, TBool>
{
    private T? _awaitedRow;
    private long _kept;

    public override long Passed => _kept;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(T row)
    {
        var call = Worker.RunAsync(row);
        if (call.IsCompletedSuccessfully)
            return PassIf(call.Result, row);

        _awaitedRow = row;
        return PauseFor(call);
    }

    protected override bool Continue(Task finished) => PassIf(ResultOf<TBool>(finished), _awaitedRow!);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassIf(TBool isKept, T row)
    {
        Done++;
        if (isKept is not true)
            return true;

        _kept++;
        return Next.Push(row);
    }
}

internal sealed class ForEachStage<T, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
    : Stage<T, T, TWorker>(attempt, closure, open)
    where TWorker : struct, IForEachWorker<T>
{
    public override long Passed => 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(T row)
    {
        var call = Worker.RunAsync(row);
        if (!call.IsCompletedSuccessfully)
            return PauseFor(call);

        // A pooled ValueTask goes back to its pool only when its result is asked for.
        call.GetAwaiter().GetResult();
        Done++;
        return true;
    }

    protected override bool Continue(Task finished)
    {
        Done++;
        return true;
    }
}
