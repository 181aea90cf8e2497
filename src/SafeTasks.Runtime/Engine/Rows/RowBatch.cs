namespace SafeTasks.Engine;

/// <summary>
/// A run of rows, valid until its reader is read again. It is untyped because neighbouring tasks may see the same rows as
/// different types: one as a base class, the next as the derived class.
/// </summary>
internal readonly record struct RowBatch(Array Rows, int Offset, int Count)
{
    /// <summary>The most rows that move between two tasks at once.</summary>
    public const int MaxCount = 1024;

    public RowBatch(Array rows)
        : this(rows, 0, rows.Length)
    {
    }

    public bool IsEmpty => Count == 0;

    public RowBatch Take(int count) => this with { Count = Math.Min(count, Count) };

    public RowBatch Skip(int count) => count >= Count ? default : new(Rows, Offset + count, Count - count);

    public ReadOnlyMemory<T> As<T>(string taskId) =>
        IsEmpty ? default : Rows is T[] rows ? new ReadOnlyMemory<T>(rows, Offset, Count) : Downcast<T>(taskId);

    private T[] Downcast<T>(string taskId)
    {
        var rows = new T[Count];
        try
        {
            Array.Copy(Rows, Offset, rows, 0, Count);
            return rows;
        }
        catch (InvalidCastException)
        {
            throw new SafeTaskSerializationException(
                taskId,
                "row",
                $"the rows crossed as {Rows.GetType().GetElementType()} and did not arrive as {typeof(T)}. " +
                "Give the first task a parameter of the rows' own type.");
        }
    }
}
