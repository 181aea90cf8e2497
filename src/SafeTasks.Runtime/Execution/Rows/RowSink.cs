namespace SafeTasks.Engine;

/// <summary>
/// Takes rows as they are made. Every method returns whether the sink can take more. False asks for a pause, and never means
/// that a row was left: the sink is full, or is waiting for a task.
/// </summary>
internal abstract class RowSink
{
    /// <summary>Drops rows of any type.</summary>
    public static RowSink Nowhere { get; } = new Untyped();

    /// <summary>Takes rows from the start of a batch that is not empty, and leaves the rest in it.</summary>
    public abstract bool PushBatch(ref RowBatch rows);

    /// <summary>Takes a row from a task that sees it as a base type or a subtype of the sink's.</summary>
    public abstract bool PushObject(object? row);

    private sealed class Untyped : RowSink
    {
        public override bool PushBatch(ref RowBatch rows)
        {
            rows = default;
            return true;
        }

        public override bool PushObject(object? row) => true;
    }
}

/// <inheritdoc/>
/// <param name="taskId">The task that is named if a row has the wrong type.</param>
internal abstract class RowSink<T>(string taskId) : RowSink
{
    /// <summary>A sink that takes rows as <typeparamref name="T"/> and gives them to <paramref name="sink"/>, or drops them.</summary>
    public static RowSink<T> For(RowSink? sink) => sink is null ? new Drop() : sink as RowSink<T> ?? new Recast(sink);

    protected string TaskId { get; } = taskId;

    public abstract bool Push(T row);

    /// <summary>A loop that does the work of this sink and of all after it, if they allow one.</summary>
    public virtual FusedLoop<T>? Fuse() => null;

    public override bool PushBatch(ref RowBatch rows)
    {
        if (rows.Rows is not T[] array)
        {
            array = rows.Downcast<T>(TaskId);
            rows = new RowBatch(array);
        }

        var takesMore = PushMany(new ReadOnlySpan<T>(array, rows.Offset, rows.Count), out var taken);
        rows = rows.Skip(taken);
        return takesMore;
    }

    public sealed override bool PushObject(object? row) =>
        row is T or null ? Push((T)row!) : throw RowBatch.NotArrivedAs<T>(TaskId, row.GetType());

    protected virtual bool PushMany(ReadOnlySpan<T> rows, out int taken)
    {
        for (taken = 0; taken < rows.Length;)
        {
            if (!Push(rows[taken++]))
                return false;
        }

        return true;
    }

    private sealed class Drop() : RowSink<T>(taskId: "")
    {
        public override bool Push(T row) => true;

        public override FusedLoop<T> Fuse() => new FusedLoop<T, Step>(default);

        private readonly struct Step : IStep<T>
        {
            public bool IsInfallible => true;

            public void Load()
            {
            }

            public void Push(T row, long number, bool isTraced)
            {
            }

            public void Save(long number)
            {
            }
        }
    }

    private sealed class Recast(RowSink sink) : RowSink<T>(taskId: "")
    {
        public override bool Push(T row) => sink.PushObject(row);
    }
}
