using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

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
