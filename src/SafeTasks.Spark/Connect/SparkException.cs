namespace SafeTasks;

/// <summary>Spark could not be started or reached, or it failed a request. The message gives the cause, and never a token.</summary>
public sealed class SparkException : Exception
{
    internal SparkException(string message, string? errorClass = null, string? serverText = null)
        : base(message)
    {
        ErrorClass = errorClass;
        ServerText = serverText;
    }

    /// <summary>Spark's name for the error, such as <c>TABLE_OR_VIEW_NOT_FOUND</c>, if it gave one.</summary>
    public string? ErrorClass { get; }

    /// <summary>All that Spark said of the error and its causes, or null if it said nothing.</summary>
    public string? ServerText { get; }
}
