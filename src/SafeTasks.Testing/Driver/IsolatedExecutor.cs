using System.Diagnostics.CodeAnalysis;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>Runs a plan's attempts on the pool's workers. It keeps to its own number of them, however the pool has grown.</summary>
[method: RequiresUnreferencedCode(WorkerApp.NeedsWholeApp)]
internal sealed class IsolatedExecutor(TaskPlan plan, WorkerPool pool) : IPlanExecutor, IAttemptSlot
{
    private readonly PlanMessage _message = PlanMessage.Describe(plan, AppCatalogs.ReferTo);
    private readonly SemaphoreSlim _slots = new(pool.Parallelism);

    public int Slots => pool.Parallelism;

    public async ValueTask<IAttemptSlot> ReserveAsync(IAttemptSlot? failedOn, CancellationToken cancellationToken)
    {
        // A wait is cancelled only when the whole plan ends, so the slot need not be given back then.
        await _slots.WaitAsync(cancellationToken);
        await pool.WaitForTurnAsync(cancellationToken);
        return this;
    }

    public async Task<AttemptResult> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken token)
    {
        try
        {
            return await pool.UseTurnAsync(RunOnAsync, token);
        }
        finally
        {
            _slots.Release();
        }

        // The span is made here, since the worker has none of the test's listeners.
        async Task<AttemptResult> RunOnAsync(WorkerProcess worker)
        {
            using var span = Telemetry.StartAttempt(plan.Stages.Select(stage => stage.Task), id, worker.Name);
            var rows = plan.Input is { } format ? new PacketEncoder(input.Open(), format) : null;
            var result = await new DriverAttempt(worker, _message, rows, output).RunAsync(id, token);
            span.End(result.Failure?.ExceptionType);
            return result;
        }
    }

    public ValueTask DisposeAsync()
    {
        _slots.Dispose();
        return default;
    }
}
