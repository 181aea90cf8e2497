namespace SafeTasks.Engine;

/// <summary>Tells the caller how far one plan has come: as partitions succeed, and meanwhile as their files are read.</summary>
internal sealed class ProgressReporter(Job job, IProgress<JobProgress>? progress)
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
    public async Task FollowAsync(Task attempt, PartitionPlace partition, Func<(string Worker, long Rows)?> read)
    {
        while (progress is not null)
        {
            await attempt.WaitAsync(Period).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (attempt.IsCompleted)
                return;

            lock (_gate)
            {
                if (read() is var (worker, rows) && rows > _rowsReported.GetValueOrDefault(partition.Index))
                    progress.Report(Advance(partition, worker, rows) with { IsPartitionRunning = true });
            }
        }
    }

    public void Complete(PartitionPlace partition, string worker, long rows)
    {
        if (progress is null)
            return;

        lock (_gate)
        {
            _completed++;
            var report = Advance(partition, worker, rows) with { PartitionRows = int.CreateSaturating(rows) };
            _rowsReported.Remove(partition.Index);
            progress.Report(report);
        }
    }

    private JobProgress Advance(PartitionPlace partition, string worker, long rows)
    {
        _completedRows += rows - _rowsReported.GetValueOrDefault(partition.Index);
        _rowsReported[partition.Index] = rows;
        return new JobProgress
        {
            Phase = _phase ??= job.BeginPhase(),
            CompletedPartitions = _completed,
            TotalPartitions = partition.Total,
            CompletedRows = _completedRows,
            Retries = _retries,
            PartitionIndex = partition.Index,
            Worker = worker,
        };
    }
}
