namespace SafeTasks.Engine;

/// <summary>
/// Where rows go to tasks by reference, gives a retry the rows as they were before a failed attempt changed them, as a cluster does.
/// Few tasks change their rows, so saving goes on past the first rows only if the task has changed one of those.
/// </summary>
internal sealed class RetryGuard(RowCopier<object?> copier)
{
    private const int TrialBytes = 1024 * 1024;

    // An attempt that has timed out may still be reading beside its retry.
    private readonly Lock _gate = new();
    private readonly List<(object? Row, byte[]? Bytes)> _saved = [];
    private long _savedBytes;
    private bool? _savesAll;
    private bool _gaveUnsaved;

    public bool CanRetry
    {
        get
        {
            lock (_gate)
                return !_gaveUnsaved || !_saved.Exists(HasChanged);
        }
    }

    /// <summary>Null if the rows cannot change, or if they go to a reduce, which takes copies of its own.</summary>
    public static RetryGuard? For(TaskPlan plan) =>
        plan.Stages is [{ Operator: not (Operator.Reduce or Operator.ReduceByKey) }, ..] && RowCopier<object?>.For(plan.Input) is { } copier
            ? new RetryGuard(copier)
            : null;

    public static TaskFailure Explain(TaskFailure failure) => failure with
    {
        Message = $"{failure.Message} The partition was not tried again, because its rows were changed and cannot be put back. "
            + "Change a copy of each row, or set Strict.",
    };

    public InputPartition Watch(InputPartition input) => input with { Open = () => new Reader(this, input.Open()) };

    /// <summary>Gives on the first of <paramref name="rows"/>, which start at <paramref name="position"/> in the partition.</summary>
    private RowBatch Pass(RowBatch rows, int position)
    {
        lock (_gate)
        {
            if (position < _saved.Count)
                return Restore(rows.Take(_saved.Count - position), position);

            if (_savedBytes >= TrialBytes && !(_savesAll ??= _saved.Exists(HasChanged)))
            {
                _gaveUnsaved = true;
                return rows;
            }

            return Save(rows);
        }
    }

    private RowBatch Save(RowBatch rows)
    {
        var count = 0;
        while (count < rows.Count && (_savesAll == true || _savedBytes < TrialBytes))
        {
            var row = rows.Rows.GetValue(rows.Offset + count++);
            var bytes = copier.Save(row);
            _saved.Add((row, bytes));

            // A row's place in the list counts too, so that tiny rows end the trial.
            _savedBytes += (bytes?.Length ?? 0) + (2 * IntPtr.Size);
        }

        return rows.Take(count);
    }

    private RowBatch Restore(RowBatch rows, int position)
    {
        var restored = Array.CreateInstanceFromArrayType(rows.Rows.GetType(), rows.Count);
        for (var i = 0; i < rows.Count; i++)
        {
            var saved = _saved[position + i];
            restored.SetValue(HasChanged(saved) ? copier.Restore(saved.Row, saved.Bytes) : saved.Row, i);
        }

        return new RowBatch(restored);
    }

    private bool HasChanged((object? Row, byte[]? Bytes) saved) => copier.HasChanged(saved.Row, saved.Bytes);

    private sealed class Reader(RetryGuard guard, RowReader rows) : RowReader
    {
        private RowBatch _rest;
        private int _position;

        public override async ValueTask<RowBatch> ReadAsync()
        {
            if (_rest.IsEmpty && (_rest = await rows.ReadAsync()).IsEmpty)
                return default;

            var batch = guard.Pass(_rest, _position);
            _position += batch.Count;
            _rest = _rest.Skip(batch.Count);
            return batch;
        }
    }
}
