namespace SafeTasks.Engine;

/// <summary>
/// Copies rows that can change, by encoding them. A row that cannot be encoded stays as it is: it may never have to cross,
/// and is refused if it does.
/// </summary>
/// <param name="encode">Records a row as it is now.</param>
/// <param name="decode">Makes a row from that record and the original.</param>
internal sealed class RowCopier<T>(Func<T, byte[]> encode, Func<T, byte[], T> decode)
{
    private bool _wasRefused;

    /// <summary>Null if the rows never need copying, or have no formatter.</summary>
    public static RowCopier<T>? For(RowFormat? format) =>
        format is { Type: { CanChange: true, Refusal: null } }
            ? new(row => format.Encode(row), (original, bytes) => format.Decode(bytes) is T copy ? copy : original)
            : null;

    public T Copy(T row) => Restore(row, Save(row));

    /// <summary>The row as it is now, or null if it cannot be encoded.</summary>
    public byte[]? Save(T row)
    {
        try
        {
            return row is null || _wasRefused ? null : encode(row);
        }
        catch (SafeTaskSerializationException)
        {
            // Its neighbours are most likely refused too, and an exception for each would take longer than the job.
            _wasRefused = true;
            return null;
        }
    }

    /// <summary>Whether a row differs from what <see cref="Save"/> gave for it. One that could not be saved counts as the same.</summary>
    public bool HasChanged(T row, byte[]? saved)
    {
        try
        {
            return saved is not null && !saved.AsSpan().SequenceEqual(encode(row));
        }
        catch (SafeTaskSerializationException)
        {
            return true;
        }
    }

    public T Restore(T original, byte[]? saved) => saved is null ? original : decode(original, saved);

    /// <summary>A copier of pairs, which copies their values only.</summary>
    public RowCopier<(TKey, T)> InPairsWith<TKey>() =>
        new(pair => encode(pair.Item2), (pair, bytes) => (pair.Item1, decode(pair.Item2, bytes)));
}
