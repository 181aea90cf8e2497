namespace SafeTasks.Engine;

/// <summary>Tells the caller how far one plan has come: as partitions succeed, and meanwhile as their files are read.</summary>
internal sealed class ProgressReporter(Job job)
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();

    // The most that any attempt at a running partition has read, so that a retry never takes the count back.
    private readonly Dictionary<int, long> _rowsReported = [];
    private int? _phase;
    private int _completed;
    private long _completedRows;
    private int _retries;

    public void CountRetry() => Interlocked.Increment(ref _retries);

    /// <summary>Reports on an attempt that reads files, until it ends.</summary>
    public async Task FollowAsync(Task attempt, InputPartition input, Func<(string Worker, long Rows)?> read)
    {
        while (job.Observers.Progress is not null)
        {
            await attempt.WaitAsync(Period).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (attempt.IsCompleted)
                return;

            lock (_gate)
            {
                if (read() is var (worker, rows) && rows > _rowsReported.GetValueOrDefault(input.Index))
                    job.Observers.Progress.Report(Advance(input, worker, rows) with { IsPartitionRunning = true });
            }
        }
    }

    public void Complete(InputPartition input, string worker, long rows)
    {
        if (job.Observers.Progress is not { } progress)
            return;

        lock (_gate)
        {
            _completed++;
            var report = Advance(input, worker, rows) with { PartitionRows = int.CreateSaturating(rows) };
            _rowsReported.Remove(input.Index);
            progress.Report(report);
        }
    }

    private JobProgress Advance(InputPartition input, string worker, long rows)
    {
        _completedRows += rows - _rowsReported.GetValueOrDefault(input.Index);
        _rowsReported[input.Index] = rows;
        return new JobProgress
        {
            Phase = _phase ??= job.BeginPhase(),
            CompletedPartitions = _completed,
            TotalPartitions = input.TotalPartitions,
            CompletedRows = _completedRows,
            Retries = _retries,
            PartitionIndex = input.Index,
            Worker = worker,
        };
    }
}
