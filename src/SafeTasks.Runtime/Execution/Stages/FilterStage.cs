using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <remarks><typeparamref name="TBool"/> is always <see cref="bool"/>, which a definition of a map task cannot promise.</remarks>
internal sealed class FilterStage<T, TBool, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
    : Stage<T, T, TWorker>(attempt, closure, open), IFusable<T, T>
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

    public override FusedLoop<T>? Fuse() => IsPlain ? Next.Fuse()?.After(this) : null;

    public FusedLoop<T> Before<TNext>(TNext next, int length)
        where TNext : struct, IStep<T> => new FusedLoop<T, Step<TNext>>(new(this, Worker, next), length);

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

    private struct Step<TNext>(FilterStage<T, TBool, TWorker> stage, TWorker worker, TNext next) : IStep<T>
        where TNext : struct, IStep<T>
    {
        private long _kept;

        public bool IsInfallible => Infallible<TWorker>.Holds && next.IsInfallible;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Load()
        {
            _kept = stage._kept;
            next.Load();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Push(T row, long number, bool isTraced)
        {
            var isKept = worker.Run(row);
            if (isTraced)
                stage.Done = number;
            if (!Unsafe.BitCast<TBool, bool>(isKept))
                return;

            _kept++;
            if (isTraced)
                stage._kept = _kept;
            next.Push(row, _kept, isTraced);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Save(long number)
        {
            stage.Done = number;
            next.Save(stage._kept = _kept);
        }
    }
}
