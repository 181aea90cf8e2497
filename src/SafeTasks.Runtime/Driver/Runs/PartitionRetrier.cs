namespace SafeTasks.Engine;

/// <summary>Tries each partition of a plan until an attempt succeeds, and lets only that attempt count.</summary>
internal sealed class PartitionRetrier(Job job, TaskPlan plan, IPlanExecutor executor)
{
    /// <summary>Ends the retries of a partition whose attempts keep getting lost through nobody's proven fault.</summary>
    public const int MaxLostAttempts = 8;

    private readonly PlanLedger _ledger = new(job, plan, job.Observers);

    public async Task<PartitionOutput<T>> RunAsync<T>(
        InputPartition input, IAttemptSlot slot, Func<PartitionOutput<T>> newOutput, CancellationToken cancellationToken)
    {
        var guard = executor.SharesRows && job.Engine.MaxAttempts > 1 ? RetryGuard.For(plan) : null;
        input = guard?.Watch(input) ?? input;
        for (int number = 1, failed = 0, lost = 0; ; number++)
        {
            var output = newOutput();
            var result = await RunAttemptAsync(input, slot, number, output, cancellationToken);
            if (result.Failure is not { } failure)
                return output;

            cancellationToken.ThrowIfCancellationRequested();
            var mayRetry = failure.Kind switch
            {
                FailureKind.Task => ++failed < job.Engine.MaxAttempts,
                FailureKind.PermanentOnWorker => ++failed < job.Engine.MaxAttempts && executor.HasUntriedWorker(slot),
                FailureKind.WorkerLost => ++lost < MaxLostAttempts,
                FailureKind.WorkerStopped => true,
                _ => false,
            };
            if (!mayRetry)
                throw _ledger.Fail(input.Index, number, result);

            if (guard is { CanRetry: false })
                throw _ledger.Fail(input.Index, number, result with { Failure = RetryGuard.Explain(failure) });

            _ledger.CountRetry(failure.TaskId, failure.ExceptionType);
            job.Engine.Driver.Logger.Retrying(number, input.Index, failure.TaskId, result.Worker, failure.ExceptionType);
            await Task.Delay(Backoff.After(Math.Max(1, failed + lost), job.Engine.RetryDelay), cancellationToken);
            slot = await executor.ReserveAsync(slot, cancellationToken);
        }
    }

    /// <summary>Commits the output of an attempt that succeeds, and disposes that of any other.</summary>
    private async Task<AttemptResult> RunAttemptAsync<T>(
        InputPartition input, IAttemptSlot slot, int number, PartitionOutput<T> output, CancellationToken cancellationToken)
    {
        AttemptResult result;
        try
        {
            using (job.Engine.Driver.KeepAlive())
            {
                var id = new AttemptId(input.Index, number, job.Trace, job.Engine.AttemptTimeout) { RetryDelay = job.Engine.RetryDelay };
                var running = slot.RunAsync(id, input, output, cancellationToken);
                var following = plan.ReadsItsOwnRows
                    ? _ledger.Progress.FollowAsync(running, input.Place, () => output.ReadSoFar?.Invoke())
                    : Task.CompletedTask;
                result = await running;
                await following;
            }

            if (result.Failure is null)
            {
                output.Count = result.OutputRows;
                _ledger.Commit(input.Place, number, input.Count, result);
                return result;
            }
        }
        catch
        {
            output.Dispose();
            throw;
        }

        if (result.StillRunning is { } stuck)
            _ = stuck.ContinueWith(_ => output.Dispose(), TaskScheduler.Default);
        else
            output.Dispose();

        return result;
    }
}
