namespace SafeTasks.Engine;

/// <summary>A row as it was: its bytes, or a digest if it cannot be encoded.</summary>
internal readonly record struct SavedRow(byte[]? Bytes, int Digest = 0);

/// <summary>
/// Copies rows that can change, by encoding them. A row that cannot be encoded stays as it is, since it may never have to cross.
/// It is refused only once it is found to have changed where a copy would not have.
/// </summary>
/// <param name="encode">Records a row as it is now.</param>
/// <param name="decode">Makes a row from that record and the original.</param>
internal sealed class RowCopier<T>(Func<T, byte[]> encode, Func<T, byte[], T> decode)
{
    // Rows may all lead to one large object.
    private const int MostValuesWatched = 256;

    private RowFormat? _warner;
    private T? _lastLarge;
    private SafeTaskSerializationException? _refusal;
    private (T Row, SavedRow Saved)? _lastUncopied;

    /// <summary>Null if the rows never need copying, or have no formatter.</summary>
    /// <param name="format">How they are encoded.</param>
    /// <param name="isForSource">Whether a <see cref="SharedGraph{T}"/> looks after rows that share objects.</param>
    public static RowCopier<T>? For(RowFormat? format, bool isForSource = false) =>
        format is { Type: { CanChange: true, Refusal: null } }
            ? new(row => format.Encode(row), (original, bytes) => format.Decode(bytes) is T copy ? copy : original)
            {
                _warner = isForSource ? null : format,
            }
            : null;

    public T Copy(T row) => Copy(row, out _);

    /// <summary>Also gives the record that the copy was made from.</summary>
    public T Copy(T row, out SavedRow saved)
    {
        // One object that comes again with other contents is being refilled, or is the total itself.
        if (_lastUncopied is var (last, before) && ReferenceEquals(last, row))
            Restore(row, before);

        saved = Save(row);
        if (saved.Bytes is not null)
            return decode(row, saved.Bytes);

        _lastUncopied = (row, saved);
        return row;
    }

    public SavedRow Save(T row)
    {
        try
        {
            if (row is not null && _refusal is null)
                return new(Noted(row, encode(row)));
        }
        catch (SafeTaskSerializationException refusal)
        {
            // Its neighbours are most likely refused too, and an exception for each would take longer than the job.
            _refusal = refusal;
        }

        return new(Bytes: null, DigestOf(row));
    }

    public bool HasChanged(T row, SavedRow saved)
    {
        try
        {
            return saved.Bytes is null ? DigestOf(row) != saved.Digest : !saved.Bytes.AsSpan().SequenceEqual(encode(row));
        }
        catch (SafeTaskSerializationException)
        {
            return true;
        }
    }

    /// <exception cref="SafeTaskSerializationException">The row has changed, and could not be encoded.</exception>
    public T Restore(T original, SavedRow saved)
    {
        if (saved.Bytes is not null)
            return decode(original, saved.Bytes);

        return !HasChanged(original, saved) ? original : throw new SafeTaskSerializationException(
            _refusal!.TaskId, _refusal.Path, $"a row changed while the engine held it, and there is no copy, because {_refusal.Reason}");
    }

    /// <summary>A copier of pairs, which copies their values only.</summary>
    public RowCopier<(TKey, T)> InPairsWith<TKey>() =>
        new(pair => encode(pair.Item2), (pair, bytes) => (pair.Item1, decode(pair.Item2, bytes)));

    private byte[] Noted(T row, byte[] bytes)
    {
        if (_warner is null || bytes.Length < RowFormat.LargeRowBytes)
            return bytes;

        // One object that comes again is being refilled.
        if (_lastLarge is { } last && !ReferenceEquals(last, row))
            _warner.NoteLargeRows(last, row, bytes.Length);

        _lastLarge = row;
        return bytes;
    }

    private static int DigestOf(T row) => row is null ? 0 : StateDigest.Of(row, MostValuesWatched);
}
