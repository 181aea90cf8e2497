namespace SafeTasks.Engine;

/// <summary>
/// Where rows go to tasks by reference, gives a retry the rows as they were before a failed attempt changed them, as a cluster does.
/// A partition is saved as one value, so that an object which many rows lead to is saved once.
/// </summary>
/// <param name="format">How the rows are encoded.</param>
/// <param name="firstRows">How many are saved before the task gets any. Each further run of rows is twice as long.</param>
internal sealed class RetryGuard(RowFormat format, int firstRows)
{
    // An attempt that has timed out may still be reading beside its retry.
    private readonly Lock _gate = new();
    private readonly List<SavedRun> _runs = [];

    public bool CanRetry
    {
        get
        {
            lock (_gate)
                return _runs.TrueForAll(run => run.Bytes is not null || StateDigest.Of(run.Rows) == run.Digest);
        }
    }

    /// <summary>Null if the rows cannot change.</summary>
    public static RetryGuard? For(TaskPlan plan) => plan is { Stages.Count: > 0, Input.Type: { CanChange: true, Refusal: null } }
        ? new RetryGuard(plan.Input, Math.Max(plan.MaxRows, RowBatch.MaxCount))
        : null;

    public static TaskFailure Explain(TaskFailure failure) => failure with
    {
        Message = $"{failure.Message} The partition was not tried again: its rows were changed, and could not be saved, because they " +
            "cannot be encoded or take more than 256 MiB. Change a copy of each row, or use more partitions.",
    };

    public InputPartition Watch(InputPartition input) => input with { Open = () => new Reader(this, input.Open(), input.Count, firstRows) };

    /// <summary>The rows of a run for the task: those given if they are as they first were, and otherwise copies.</summary>
    private Array Pass(int run, Array rows)
    {
        lock (_gate)
        {
            if (run == _runs.Count)
            {
                var bytes = format.TryEncodeTogether(new(rows));
                _runs.Add(new(rows, bytes, bytes is null ? StateDigest.Of(rows) : 0));
                return rows;
            }

            var (first, saved, _) = _runs[run];
            return saved is null || saved.AsSpan().SequenceEqual(format.TryEncodeTogether(new(first)))
                ? first
                : format.DecodeTogether(saved);
        }
    }

    private sealed record SavedRun(Array Rows, byte[]? Bytes, int Digest);

    private sealed class Reader(RetryGuard guard, RowReader source, int rowsLeft, long runLength) : RowReader
    {
        private ArrayRows _run = new(default);
        private RowBatch _unsaved;
        private int _runs;

        public override async ValueTask<RowBatch> ReadAsync()
        {
            var batch = await _run.ReadAsync();
            if (!batch.IsEmpty || rowsLeft == 0)
                return batch;

            var rows = await TakeAsync((int)Math.Min(runLength, rowsLeft));
            rowsLeft -= rows.Length;
            runLength *= 2;
            _run = new(new RowBatch(guard.Pass(_runs++, rows)));
            return await _run.ReadAsync();
        }

        private async ValueTask<Array> TakeAsync(int count)
        {
            Array? rows = null;
            for (var taken = 0; taken < count;)
            {
                if (_unsaved.IsEmpty)
                    _unsaved = await source.ReadAsync();

                var part = _unsaved.Take(count - taken);
                rows ??= Array.CreateInstanceFromArrayType(part.Rows.GetType(), count);
                Array.Copy(part.Rows, part.Offset, rows, taken, part.Count);
                _unsaved = _unsaved.Skip(part.Count);
                taken += part.Count;
            }

            return rows!;
        }
    }
}
