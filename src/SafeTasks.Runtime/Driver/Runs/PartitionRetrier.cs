namespace SafeTasks.Engine;

/// <summary>Tries each partition of a plan until an attempt succeeds, and lets only that attempt count.</summary>
internal sealed class PartitionRetrier(Job job, TaskPlan plan, IPlanExecutor executor)
{
    /// <summary>Ends the retries of a partition whose attempts keep getting lost through nobody's proven fault.</summary>
    public const int MaxLostAttempts = 8;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private int? _phase;
    private int _completed;
    private long _completedRows;
    private int _retries;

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
                throw failure.ToException(input.Index, number, result.Worker);

            if (guard is { CanRetry: false })
                throw RetryGuard.Explain(failure).ToException(input.Index, number, result.Worker);

            Interlocked.Increment(ref _retries);
            Telemetry.CountRetry(failure.TaskId, failure.ExceptionType);
            job.Engine.Driver.Logger.Retrying(number, input.Index, failure.TaskId, result.Worker, failure.ExceptionType);
            await Task.Delay(DelayAfter(Math.Max(1, failed + lost)), cancellationToken);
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
                var id = new AttemptId(input.Index, number, job.Trace, job.Engine.AttemptTimeout);
                result = await slot.RunAsync(id, input, output, cancellationToken);
            }

            if (result.Failure is null)
            {
                output.Count = result.OutputRows;
                Commit(input, result);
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

    private TimeSpan DelayAfter(int attempt)
    {
        var first = job.Engine.RetryDelay;
        return first >= MaxDelay ? first : TimeSpan.FromTicks(Math.Min(first.Ticks << Math.Min(attempt - 1, 20), MaxDelay.Ticks));
    }

    private void Commit(InputPartition input, AttemptResult result)
    {
        long inputRows = input.Count;
        foreach (var (name, amount) in result.Counters)
        {
            if (name == AttemptResult.SourceRowsCounter)
                inputRows = amount;
            else
                job.Observers.Counters?.Add(name, amount);
        }

        if (input.Index == TaskContext.MergePartition || plan.Stages.Count == 0)
            return;

        Telemetry.CountRows(plan.Stages[0].Task.Id, inputRows, result.OutputRows);
        lock (_gate)
        {
            job.Observers.Progress?.Report(new JobProgress
            {
                Phase = _phase ??= job.BeginPhase(),
                CompletedPartitions = ++_completed,
                TotalPartitions = input.TotalPartitions,
                CompletedRows = _completedRows += inputRows,
                Retries = _retries,
                PartitionIndex = input.Index,
                PartitionRows = int.CreateSaturating(inputRows),
                Worker = result.Worker,
            });
        }
    }
}
