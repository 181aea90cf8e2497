namespace SafeTasks;

/// <summary>A row that <see cref="Dataset{T}.SkipFailedRows"/> set aside.</summary>
public sealed record FailedRow
{
    /// <summary>The full path of the file that the row came from, or <see langword="null"/> if it came from none.</summary>
    public string? File { get; init; }

    /// <summary>The line of that file, from one, on which the row begins.</summary>
    public long? Line { get; init; }

    /// <summary>The row as the file has it, or else its <c>ToString</c>. Past 65,536 characters, its middle is left out.</summary>
    public string Text { get; init; } = "";

    /// <summary>The id of the task that threw.</summary>
    public string TaskId { get; init; } = "";

    /// <summary>The full name of the exception's type.</summary>
    public string ExceptionType { get; init; } = "";

    /// <summary>The exception's message.</summary>
    public string ExceptionMessage { get; init; } = "";
}
