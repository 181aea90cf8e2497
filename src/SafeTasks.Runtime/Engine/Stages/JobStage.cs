using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Runs a task without input once. Its result, if it has one, is the only row.</summary>
internal sealed class JobStage<TWorker>(StageSetup setup, OpenWorker<TWorker> open, Func<TWorker, ValueTask<RowBatch>> run)
    : Stage<object, TWorker>(setup, open)
    where TWorker : TaskWorker
{
    private bool _started;

    protected override long? CurrentRow => null;

    protected override async ValueTask<RowBatch> ProduceAsync(int max)
    {
        if (_started)
            return default;

        _started = true;
        await OpenAsync();
        return await run(Worker);
    }
}
