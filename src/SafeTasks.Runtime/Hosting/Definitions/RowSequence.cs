namespace SafeTasks.CompilerServices;

/// <summary>The sequence that a task returned, synchronous or not. Both are null if the task returned null.</summary>
public readonly struct RowSequence<T>
{
    /// <summary>Wraps a synchronous sequence.</summary>
    public RowSequence(IEnumerable<T>? rows) => Rows = rows;

    /// <summary>Wraps an asynchronous sequence.</summary>
    public RowSequence(IAsyncEnumerable<T>? asyncRows) => AsyncRows = asyncRows;

    internal IEnumerable<T>? Rows { get; }

    internal IAsyncEnumerable<T>? AsyncRows { get; }
}
