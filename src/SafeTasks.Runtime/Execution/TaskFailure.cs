namespace SafeTasks.Engine;

internal enum FailureKind
{
    /// <summary>Task code threw. Another attempt may do better.</summary>
    Task,

    /// <summary>Another attempt would fail in the same way.</summary>
    Permanent,

    /// <summary>Another attempt on the same worker would fail in the same way.</summary>
    PermanentOnWorker,

    /// <summary>A value could not be written or read.</summary>
    Serialization,

    /// <summary>The worker went away, which is not held against the task's attempts.</summary>
    WorkerLost,

    /// <summary>The worker was shut down, which is held against nothing.</summary>
    WorkerStopped,
}

/// <summary>Why an attempt failed, as plain data that can cross to the driver.</summary>
internal sealed record TaskFailure(FailureKind Kind, string TaskId, long? RowIndex, string ExceptionType, string Message, string Details)
{
    private const int MaxTextLength = 65_536;

    /// <summary>The member path of a serialization failure.</summary>
    public string Path { get; init; } = "";

    /// <summary>The file that the row came from.</summary>
    public string? File { get; init; }

    public long? Line { get; init; }

    /// <summary>As <see cref="ExceptionData"/> encodes it.</summary>
    public byte[][] Data { get; init; } = [];

    /// <summary>The exception itself, on the machine where it was thrown.</summary>
    public Exception? Exception { get; init; }

    public static TaskFailure From(string taskId, long? rowIndex, Exception exception) =>
        Summarize(taskId, rowIndex, exception).WithDetails();

    /// <summary>Without the stack trace, which takes far longer to print than a row does to skip.</summary>
    public static TaskFailure Summarize(string taskId, long? rowIndex, Exception exception)
    {
        if (exception is PermanentFailureException { InnerException: { } cause } permanent)
            return Summarize(taskId, rowIndex, cause) with { Kind = permanent.Kind };

        var type = exception.GetType().ToString();
        return exception is SafeTaskSerializationException refusal
            ? new(FailureKind.Serialization, refusal.TaskId, rowIndex, type, refusal.Reason, "")
            {
                Path = refusal.Path,
                Exception = exception,
            }
            : new(FailureKind.Task, taskId, rowIndex, type, Describe(() => exception.Message), "") { Exception = exception };
    }

    public static TaskFailure Lost(string taskId, string reason) => new(FailureKind.WorkerLost, taskId, null, "WorkerLost", reason, "");

    public static TaskFailure Stopped(string taskId) =>
        new(FailureKind.WorkerStopped, taskId, null, "WorkerStopped", "The worker was shut down.", "");

    public TaskFailure WithDetails() => this with
    {
        Details = Describe(Exception!.ToString),
        Data = Exception is SafeTaskSerializationException ? [] : ExceptionData.Encode(Exception),
    };

    public TaskFailure At(RowOrigin? origin)
    {
        try
        {
            return origin is { } row ? this with { File = row.File.Path, Line = row.Line } : this;
        }
        catch (SystemException)
        {
            // Counting lines reads the file again, and what goes wrong there must not hide this failure.
            return this with { File = origin?.File.Path };
        }
    }

    public Exception ToException(int partition, int attempts, string worker) =>
        Kind == FailureKind.Serialization
            ? Exception ?? new SafeTaskSerializationException(TaskId, Path, Message)
            : new SafeTaskFailedException(this, partition, attempts, worker);

    /// <summary>Text from the user's code, cut to a limit. That code can throw, and its resources must be disposed all the same.</summary>
    public static string Describe(Func<string?> text)
    {
        try
        {
            var whole = text() ?? "";
            return whole.Length <= MaxTextLength ? whole : $"{whole[..(MaxTextLength / 2)]} [...] {whole[^(MaxTextLength / 2)..]}";
        }
        catch (Exception exception)
        {
            return $"(describing it threw {exception.GetType()})";
        }
    }
}
