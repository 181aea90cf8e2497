using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>
/// Spares a source's rows a copy each of one graph that they all lead to, as the entities or XML elements of a query do. Once a run
/// of rows has shown that they share a graph which the source leaves alone, the rest are held as they are, and saved together now and
/// then. A change after that cannot be undone, so it is refused.
/// </summary>
internal sealed class SharedGraph<T>(RowFormat format, RowCopier<T> copier)
{
    // A row with fewer may be a buffer that has not been refilled yet.
    private const int LeastObjects = 64;
    private const int TrialRows = 4, LeastTrialBytes = 2 * 1024 * 1024, MostTrialBytes = 16 * 1024 * 1024;
    private const int ValuesWatched = 32, CheckpointGrowth = 4;

    private readonly List<int> _digests = [];
    private readonly List<(T Row, SavedRow Saved)> _trial = [];
    private (int Rows, byte[]? Bytes) _checkpoint;
    private long _trialBytes;
    private long _sharedInTrial;
    private long _nextTrialAt;
    private long _copiedBytes;
    private bool _sourceChangesRows;

    /// <summary>Whether rows go to <see cref="Hold"/> from now on.</summary>
    public bool IsFound { get; private set; }

    /// <summary>What the graph takes, or all of those among which the rows take turns.</summary>
    public long Bytes { get; private set; }

    /// <summary>Looks at a row that was saved by itself.</summary>
    public void Observe(T row, SavedRow saved)
    {
        if (saved.Bytes is not { Length: >= RowFormat.LargeRowBytes } bytes)
            return;

        _copiedBytes += bytes.Length;
        if (_copiedBytes < _nextTrialAt)
            return;

        // Rows may take turns among several graphs, which only a longer trial shows.
        _trial.Add((row, saved));
        _trialBytes += bytes.Length;
        if (_trial.Count >= TrialRows && _trialBytes >= Math.Clamp(_copiedBytes / 4, LeastTrialBytes, MostTrialBytes))
            EndTrial(isGraph: ValueLength.ContainersIn(bytes) >= LeastObjects);
    }

    /// <summary>Watches the last of the rows that are held. Gives about how many bytes they take beside the graph.</summary>
    public long Hold(RowBatch held)
    {
        _digests.Add(DigestOf(held.As<T>(format.Task.Id).Span[^1]));
        if (held.Count >= CheckpointGrowth * _checkpoint.Rows)
        {
            RequireCheckpoint(held);
            _checkpoint = (held.Count, format.TryEncodeTogether(held));
            Bytes = held.Count == 1 ? Math.Max(_sharedInTrial, _checkpoint.Bytes?.Length ?? 0) : Bytes;
        }

        return (_checkpoint.Bytes?.Length ?? 0) - Bytes;
    }

    /// <summary>Ends the watch, and if asked replaces the rows with copies, which share one copy of the graph.</summary>
    /// <exception cref="SafeTaskSerializationException">The rows have changed.</exception>
    public void Release(RowBatch held, bool asCopies)
    {
        RequireCheckpoint(held);
        var rows = held.As<T>(format.Task.Id).Span;
        for (var i = 0; i < rows.Length; i++)
            Require(DigestOf(rows[i]) == _digests[i]);

        if (asCopies && format.TryEncodeTogether(held) is { } bytes)
            Array.Copy(format.DecodeTogether(bytes), 0, held.Rows, held.Offset, held.Count);

        _digests.Clear();
        _checkpoint = default;
    }

    private static int DigestOf(T row) => row is null ? 0 : StateDigest.Of(row, ValuesWatched);

    private void EndTrial(bool isGraph)
    {
        var hasChanged = _trial.Exists(each => copier.HasChanged(each.Row, each.Saved));
        _sourceChangesRows |= hasChanged;
        var isRefilledBuffer = hasChanged && !isGraph;
        if (!isRefilledBuffer && format.LengthIfShared([.. _trial.Select(each => each.Row)], _trialBytes) is { } together)
        {
            _sharedInTrial = together;
            IsFound = isGraph && !_sourceChangesRows;
            if (!IsFound)
                format.WarnOfSharing(_trialBytes / _trial.Count);
        }

        _trial.Clear();
        (_trialBytes, _nextTrialAt) = (0, 2 * _copiedBytes);
    }

    private void RequireCheckpoint(RowBatch held) =>
        Require(_checkpoint.Bytes is not { } saved || saved.AsSpan().SequenceEqual(format.TryEncodeTogether(held.Take(_checkpoint.Rows))));

    private void Require(bool isUnchanged)
    {
        if (!isUnchanged)
        {
            throw new SafeTaskSerializationException(format.Task.Id, RowCodec.Name,
                "the rows share a large graph of objects, which their source began to change after the engine had stopped copying it for "
                + "each row. Call ToList() on the source if tasks may see the graph as it ends up, or give rows only what they need.");
        }
    }
}
