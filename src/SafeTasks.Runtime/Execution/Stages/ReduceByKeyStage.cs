using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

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

    public KeyTrial<TKey, TValue>? Trial { get; init; }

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
        else
        {
            Trial?.Try(row);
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
