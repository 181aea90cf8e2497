using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Adds each row to a total. Gives one row, that total, or none for an empty partition.</summary>
internal class AggregateStage<TIn, TTotal, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open, TTotal seed)
    : Stage<TIn, TTotal, TWorker>(attempt, closure, open)
    where TWorker : struct, IAggregateWorker<TIn, TTotal>
{
    private TTotal _total = seed;
    private bool _hasEnded;
    private long _passed;

    public sealed override long Passed => _passed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(TIn row)
    {
        var call = Worker.RunAsync(_total, row);
        return call.IsCompletedSuccessfully ? Keep(call.Result) : PauseFor(call);
    }

    public sealed override void EndInput() => _hasEnded = true;

    protected sealed override bool Continue(Task finished) => Keep(ResultOf<TTotal>(finished));

    protected sealed override bool PassTheRest()
    {
        if (!_hasEnded || Done == 0 || _passed > 0)
            return true;

        _passed++;
        return Next.Push(_total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool Keep(TTotal total)
    {
        _total = total;
        Done++;
        return true;
    }
}

/// <summary>An aggregate that starts from its first row.</summary>
/// <remarks>
/// With a <paramref name="copier"/>, the task gets a copy of every value. It may change either argument, or keep a part of the
/// second and change that later, while the values may be the caller's rows, a capture, or an object that is about to be reused.
/// </remarks>
internal sealed class ReduceStage<T, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open, RowCopier<T>? copier)
    : AggregateStage<T, T, TWorker>(attempt, closure, open, seed: default!)
    where TWorker : struct, IReduceWorker<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(T row)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>() && copier is not null)
            row = copier.Copy(row);

        return Done == 0 ? Keep(row) : base.Push(row);
    }
}

/// <summary>Gives one row for each key, in the order in which the keys first appeared.</summary>
/// <remarks><paramref name="copier"/> is as for <see cref="ReduceStage{T, TWorker}"/>.</remarks>
internal sealed class ReduceByKeyStage<TKey, TValue, TWorker>(
    Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open, RowCopier<TValue>? copier)
    : Stage<(TKey Key, TValue Value), (TKey, TValue), TWorker>(attempt, closure, open)
    where TWorker : struct, IReduceWorker<TValue>
{
    private readonly KeyTable<TKey, TValue> _totals = new();
    private int _awaitedPlace;
    private bool _hasEnded;
    private int _passed;

    public override long Passed => _passed;

    public override bool Push((TKey Key, TValue Value) row)
    {
        var value = RuntimeHelpers.IsReferenceOrContainsReferences<TValue>() && copier is not null ? copier.Copy(row.Value) : row.Value;
        var place = _totals.FindOrAdd(row.Key, value);
        if (place >= 0)
        {
            ref var total = ref _totals.Pairs[place].Value;
            var call = Worker.RunAsync(total, value);
            if (!call.IsCompletedSuccessfully)
            {
                _awaitedPlace = place;
                return PauseFor(call);
            }

            total = call.Result;
        }

        Done++;
        return true;
    }

    public override void EndInput() => _hasEnded = true;

    protected override bool Continue(Task finished)
    {
        _totals.Pairs[_awaitedPlace].Value = ResultOf<TValue>(finished);
        Done++;
        return true;
    }

    protected override bool PassTheRest()
    {
        while (_hasEnded && _passed < _totals.Pairs.Count)
        {
            if (!Next.Push(_totals.Pairs[_passed++]))
                return false;
        }

        return true;
    }
}
