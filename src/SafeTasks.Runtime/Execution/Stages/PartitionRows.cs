using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// The rows of a partition as a sequence that can be read once, and that runs the tasks before it one row at a time.
/// To the stage of the task that reads it, it is an input of one row: itself.
/// </summary>
internal sealed class PartitionRows<T> : RowReader, IPartitionRows<T>
{
    private readonly RowPump _upstream;
    private readonly Attempt _attempt;
    private readonly TaskDefinition _task;
    private readonly Inbox _inbox;
    private long _rowsHandedOut;
    private bool _started;
    private bool _enumerated;
    private bool _ended;

    public PartitionRows(RowPump upstream, Attempt attempt, TaskDefinition task)
    {
        _upstream = upstream;
        _attempt = attempt;
        _task = task;
        _inbox = new Inbox(task.Id);
        upstream.Connect(_inbox);
    }

    /// <summary>The row that the task was last given, or null if it is at none.</summary>
    public long? CurrentRow() => _rowsHandedOut == 0 || _ended ? null : _rowsHandedOut - 1;

    /// <summary>Has the task called once, unless it would make resources for an empty partition.</summary>
    public override async ValueTask<RowBatch> ReadAsync()
    {
        if (_started)
            return default;

        _started = true;
        return !_task.HasResources || await RefillAsync() ? new RowBatch(new IPartitionRows<T>[] { this }) : default;
    }

    public IEnumerable<T> AsEnumerable()
    {
        BeginEnumeration();

        // Blocking is safe here: the worker adds a thread when those that it has are blocked.
        while (!_inbox.IsEmpty || Wait(RefillAsync()))
            yield return TakeRow();
    }

    public async IAsyncEnumerable<T> AsAsyncEnumerable()
    {
        BeginEnumeration();
        while (!_inbox.IsEmpty || await RefillAsync())
            yield return TakeRow();
    }

    private static bool Wait(ValueTask<bool> pending) =>
        pending.IsCompletedSuccessfully ? pending.Result : pending.AsTask().GetAwaiter().GetResult();

    private void BeginEnumeration()
    {
        if (_enumerated)
            throw new InvalidOperationException("A partition's rows stream in and can be read only once. Call ToList() to keep them.");

        _enumerated = true;
    }

    private T TakeRow()
    {
        _attempt.CancellationToken.ThrowIfCancellationRequested();
        _rowsHandedOut++;
        return _inbox.Take();
    }

    private ValueTask<bool> RefillAsync()
    {
        try
        {
            // The task may ask from a thread of its own, but the tasks before it belong on the worker's.
            var refill = _attempt.Threads.IsCurrent ? _upstream.RunAsync() : RunOnWorkerAsync();
            return refill.IsCompletedSuccessfully ? new(NoteEnd(refill.Result)) : FinishAsync(refill);
        }
        catch (Exception exception)
        {
            return FinishAsync(ValueTask.FromException<bool>(exception));
        }
    }

    private ValueTask<bool> RunOnWorkerAsync() => new(_attempt.Threads.RunAsync(() => _upstream.RunAsync().AsTask()));

    private async ValueTask<bool> FinishAsync(ValueTask<bool> refill)
    {
        try
        {
            return NoteEnd(await refill);
        }
        catch (Exception exception)
        {
            _attempt.Fail(_task, rowIndex: null, exception);
            throw;
        }
    }

    private bool NoteEnd(bool hasRows)
    {
        _ended = !hasRows;
        return hasRows;
    }

    /// <summary>Holds one row from a task, which may reuse it when it is next called, or a whole batch of the input.</summary>
    private sealed class Inbox(string taskId) : RowSink<T>(taskId)
    {
        private ReadOnlyMemory<T> _batch;
        private T? _row;
        private bool _hasRow;

        public bool IsEmpty => !_hasRow && _batch.IsEmpty;

        public override bool Push(T row)
        {
            _row = row;
            _hasRow = true;
            return false;
        }

        public override bool PushBatch(ref RowBatch rows)
        {
            _batch = rows.As<T>(TaskId);
            rows = default;
            return false;
        }

        public T Take()
        {
            if (_hasRow)
            {
                _hasRow = false;
                return _row!;
            }

            var row = _batch.Span[0];
            _batch = _batch[1..];
            return row;
        }
    }
}
