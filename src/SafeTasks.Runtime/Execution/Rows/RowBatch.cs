namespace SafeTasks.Engine;

/// <summary>
/// A run of rows, valid until its reader is read again. It is untyped because rows may cross as one type, such as a base class,
/// and be taken as another.
/// </summary>
internal readonly record struct RowBatch(Array Rows, int Offset, int Count)
{
    /// <summary>The most rows that are decoded, or copied from a list, at once.</summary>
    public const int MaxCount = 1024;

    public RowBatch(Array rows)
        : this(rows, 0, rows.Length)
    {
    }

    public bool IsEmpty => Count == 0;

    public RowBatch Take(int count) => this with { Count = Math.Min(count, Count) };

    public RowBatch Skip(int count) => count >= Count ? default : new(Rows, Offset + count, Count - count);

    /// <summary>The refusal for rows that have become a type that the next task does not take.</summary>
    public static SafeTaskSerializationException NotArrivedAs<T>(string taskId, Type? crossedAs) => new(
        taskId,
        "row",
        $"the rows crossed as {crossedAs} and did not arrive as {typeof(T)}. Give the first task a parameter of the rows' own type.");

    public ReadOnlyMemory<T> As<T>(string taskId) =>
        IsEmpty ? default : Rows is T[] rows ? new ReadOnlyMemory<T>(rows, Offset, Count) : Downcast<T>(taskId);

    public T[] Downcast<T>(string taskId)
    {
        var rows = new T[Count];
        try
        {
            Array.Copy(Rows, Offset, rows, 0, Count);
            return rows;
        }
        catch (InvalidCastException)
        {
            throw NotArrivedAs<T>(taskId, Rows.GetType().GetElementType());
        }
    }
}
