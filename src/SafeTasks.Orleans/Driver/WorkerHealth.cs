using System.Diagnostics;

namespace SafeTasks.Cluster;

/// <summary>
/// How the workers have done in one job. One that fails several partitions with no success in between is set aside, since it
/// would otherwise get most of the work: failing is quick. It is tried again after a pause that doubles each time.
/// </summary>
internal sealed class WorkerHealth
{
    private const int PartitionsToFail = 3;
    private const int MaxDoublings = 6;

    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(15);

    private readonly Lock _gate = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Dictionary<RemoteWorker, Record> _records = [];

    private TimeSpan Now => Stopwatch.GetElapsedTime(_started);

    public bool IsSetAside(RemoteWorker worker)
    {
        lock (_gate)
            return Now < _records.GetValueOrDefault(worker)?.AsideUntil;
    }

    public bool HasSucceeded(RemoteWorker worker)
    {
        lock (_gate)
            return _records.GetValueOrDefault(worker)?.HasSucceeded == true;
    }

    public void RecordSuccess(RemoteWorker worker)
    {
        lock (_gate)
            _records[worker] = new Record { HasSucceeded = true };
    }

    /// <summary>Notes that a worker has failed a partition that it had not failed before. True if that sets it aside.</summary>
    public bool RecordFailure(RemoteWorker worker)
    {
        lock (_gate)
        {
            if (!_records.TryGetValue(worker, out var record))
                _records[worker] = record = new Record();

            if (++record.Failures < PartitionsToFail || Now < record.AsideUntil)
                return false;

            record.AsideUntil = Now + (FirstPause * (1 << Math.Min(record.Pauses++, MaxDoublings)));
            return true;
        }
    }

    private sealed class Record
    {
        public bool HasSucceeded { get; init; }

        public int Failures { get; set; }

        public int Pauses { get; set; }

        public TimeSpan AsideUntil { get; set; }
    }
}
