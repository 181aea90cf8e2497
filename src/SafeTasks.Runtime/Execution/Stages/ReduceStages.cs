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

    protected ref TTotal Total => ref _total;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(TIn row)
    {
        var call = Worker.RunAsync(_total, row);
        return call.IsCompletedSuccessfully ? Keep(call.Result) : PauseFor(call);
    }

    // Not before the first row, which a reduce takes as its seed.
    public sealed override FusedLoop<TIn>? Fuse() => IsPlain && Done > 0 ? new FusedLoop<TIn, Step>(new(this, Worker)) : null;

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

    private struct Step(AggregateStage<TIn, TTotal, TWorker> stage, TWorker worker) : IStep<TIn>
    {
        private TTotal _total = default!;

        public readonly bool IsInfallible => Infallible<TWorker>.Holds;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Load() => _total = stage._total;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Push(TIn row, long number, bool isTraced)
        {
            _total = worker.Run(_total, row);
            if (isTraced)
                stage.Done = number;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Save(long number) => (stage._total, stage.Done) = (_total, number);
    }
}

/// <summary>An aggregate whose task may return its row as the total, as in <c>total is null ? row : total.Add(row)</c>.</summary>
/// <remarks>Such a total is copied before the task can add to it, since the row may be the caller's or a capture.</remarks>
internal sealed class AdoptingAggregateStage<TIn, TTotal, TWorker>(
    Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open, TTotal seed, RowCopier<TTotal> copier)
    : AggregateStage<TIn, TTotal, TWorker>(attempt, closure, open, seed)
    where TWorker : struct, IAggregateWorker<TIn, TTotal>
{
    private object? _previousRow;

    public override bool Push(TIn row)
    {
        if (ReferenceEquals(Total, _previousRow))
            Total = copier.Copy(Total);

        _previousRow = row;
        return base.Push(row);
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
