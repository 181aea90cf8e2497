namespace SafeTasks.Engine;

/// <summary>Where a reader is in its file. Nothing here is asked for on the way of an ordinary row.</summary>
internal interface IFileCursor
{
    string Path { get; }

    /// <summary>Stands for the current row in <see cref="LineOf"/>.</summary>
    long Position { get; }

    /// <summary>The current row as the file has it.</summary>
    string Text { get; }

    /// <summary>The line, from one, on which a row begins. It may be asked for after the reader has closed the file.</summary>
    long LineOf(long position);
}

/// <summary>The row of a file that a task's row was made from. <paramref name="Number"/> counts the rows that the attempt read.</summary>
internal readonly record struct RowOrigin(IFileCursor File, long Position, string Text, long Number)
{
    public long Line => File.LineOf(Position);
}

/// <summary>Knows the origin of the row that it last passed on.</summary>
internal interface IRowOrigins
{
    RowOrigin? Current { get; }
}

/// <summary>What a task that reads files tells its attempt: where it is, how far it has come, and which rows it cannot read.</summary>
internal sealed class SourceRows : IRowOrigins
{
    private long _count;

    /// <summary>Set while a file is being read.</summary>
    public IFileCursor? Cursor { get; set; }

    /// <summary>How many rows have been read. Any thread may ask.</summary>
    public long Count => Volatile.Read(ref _count);

    public RowOrigin? Current => Cursor is { } cursor ? new(cursor, cursor.Position, cursor.Text, _count) : null;

    /// <summary>Set by the engine, which knows the failures that the caller asked to skip.</summary>
    public Action<Exception> OnRejected { private get; set; } = null!;

    /// <summary>Called before a row is given.</summary>
    public void CountRow() => _count++;

    /// <summary>Says that the row at the cursor cannot be read. Returns if the row was set aside, and throws otherwise.</summary>
    public void Reject(Exception error) => OnRejected(error);
}
