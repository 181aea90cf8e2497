namespace SafeTasks.Engine;

/// <summary>Tries each partition of a plan until an attempt succeeds, and lets only that attempt count.</summary>
internal sealed class PartitionRetrier(Job job, TaskPlan plan, IPlanExecutor executor)
{
    /// <summary>A partition that has outlived this many workers is probably what kills them.</summary>
    private const int MaxLostAttempts = 8;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private int? _phase;
    private int _completed;
    private long _completedRows;
    private int _retries;

    public async Task<PartitionOutput<T>> RunAsync<T>(
        InputPartition input, IAttemptSlot slot, Func<PartitionOutput<T>> newOutput, CancellationToken cancellationToken)
    {
        for (int number = 1, lost = 0; ; number++)
        {
            var output = newOutput();
            AttemptResult result;
            try
            {
                var id = new AttemptId(input.Index, number, job.Trace);
                result = await job.Engine.Driver.KeepAliveAsync(() => slot.RunAsync(id, input, output, cancellationToken));
                if (result.Failure is null)
                {
                    output.Count = result.OutputRows;
                    Commit(input, result);
                    return output;
                }
            }
            catch
            {
                output.Dispose();
                throw;
            }

            output.Dispose();
            var failure = result.Failure;
            var mayRetry = failure.Kind == FailureKind.WorkerLost
                ? ++lost < MaxLostAttempts
                : failure.Kind == FailureKind.Task && number - lost < job.Engine.MaxAttempts;
            if (!mayRetry)
                throw failure.ToException(input.Index, number, result.Worker);

            Interlocked.Increment(ref _retries);
            Telemetry.CountRetry(failure);
            job.Engine.Driver.Logger.Retrying(number, input.Index, failure.TaskId, result.Worker, failure.ExceptionType);
            await Task.Delay(DelayAfter(number), cancellationToken);
            slot = await executor.ReserveAsync(result.Worker, cancellationToken);
        }
    }

    private TimeSpan DelayAfter(int attempt)
    {
        var first = job.Engine.RetryDelay;
        return first >= MaxDelay ? first : TimeSpan.FromTicks(Math.Min(first.Ticks << Math.Min(attempt - 1, 20), MaxDelay.Ticks));
    }

    private void Commit(InputPartition input, AttemptResult result)
    {
        foreach (var (name, amount) in result.Counters)
            job.Observers.Counters?.Add(name, amount);

        if (input.Index == TaskContext.MergePartition || plan.Stages.Count == 0)
            return;

        Telemetry.CountRows(plan, input.Count, result.OutputRows);
        lock (_gate)
        {
            job.Observers.Progress?.Report(new JobProgress
            {
                Phase = _phase ??= job.BeginPhase(),
                CompletedPartitions = ++_completed,
                TotalPartitions = input.TotalPartitions,
                CompletedRows = _completedRows += input.Count,
                Retries = _retries,
                PartitionIndex = input.Index,
                PartitionRows = input.Count,
                Worker = result.Worker,
            });
        }
    }
}
