using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

internal sealed class MapStage<TIn, TOut, TWorker>(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
    : Stage<TIn, TOut, TWorker>(attempt, closure, open), IFusable<TIn, TOut>
    where TWorker : struct, IMapWorker<TIn, TOut>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override bool Push(TIn row)
    {
        var call = Worker.RunAsync(row);
        return call.IsCompletedSuccessfully ? Pass(call.Result) : PauseFor(call);
    }

    public override FusedLoop<TIn>? Fuse() => IsPlain ? Next.Fuse()?.After(this) : null;

    public FusedLoop<TIn> Before<TNext>(TNext next, int length)
        where TNext : struct, IStep<TOut> => new FusedLoop<TIn, Step<TNext>>(new(this, Worker, next), length);

    protected override bool Continue(Task finished) => Pass(ResultOf<TOut>(finished));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Pass(TOut result)
    {
        Done++;
        return Next.Push(result);
    }

    private struct Step<TNext>(MapStage<TIn, TOut, TWorker> stage, TWorker worker, TNext next) : IStep<TIn>
        where TNext : struct, IStep<TOut>
    {
        public bool IsInfallible => Infallible<TWorker>.Holds && next.IsInfallible;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Load() => next.Load();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Push(TIn row, long number, bool isTraced)
        {
            var result = worker.Run(row);
            if (isTraced)
                stage.Done = number;
            next.Push(result, number, isTraced);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Save(long number) => next.Save(stage.Done = number);
    }
}
