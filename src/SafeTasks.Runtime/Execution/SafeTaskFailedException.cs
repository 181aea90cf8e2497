using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>A partition failed on its last attempt. The worker's exception is here as plain data, the same on every engine.</summary>
/// <remarks>
/// <see cref="Exception.Data"/> has the entries of that exception and of its inner ones. Text, numbers, dates and the like keep their
/// types, and any other value arrives as its text.
/// </remarks>
public sealed class SafeTaskFailedException : Exception
{
    internal SafeTaskFailedException(TaskFailure failure, int partitionIndex, int attempts, string worker)
        : base(Describe(failure, partitionIndex, attempts))
    {
        TaskId = failure.TaskId;
        PartitionIndex = partitionIndex;
        RowIndex = failure.RowIndex;
        File = failure.File;
        Line = failure.Line;
        Attempts = attempts;
        Worker = worker;
        ExceptionType = failure.ExceptionType;
        ExceptionMessage = failure.Message;
        WorkerStackTrace = failure.Details;
        ExceptionData.Decode(failure.Data, Data);
    }

    /// <summary>The id of the task that failed.</summary>
    public string TaskId { get; }

    /// <summary>The partition, from zero, or -1 if a reduce task failed while merging the partitions' totals.</summary>
    public int PartitionIndex { get; }

    /// <summary>
    /// The row's position, from zero, among those that the task was given in this partition. It is <see langword="null"/> if the
    /// task was at no row, as when a resource failed to open or close.
    /// </summary>
    public long? RowIndex { get; }

    /// <summary>The full path of the file that the row came from, or <see langword="null"/> if it came from none.</summary>
    public string? File { get; }

    /// <summary>The line of that file, from one, on which the row begins.</summary>
    public long? Line { get; }

    /// <summary>How many attempts were made.</summary>
    public int Attempts { get; }

    /// <summary>The name of the worker that made the last attempt.</summary>
    public string Worker { get; }

    /// <summary>The full name of the type of the exception that ended the last attempt.</summary>
    public string ExceptionType { get; }

    /// <summary>That exception's message.</summary>
    public string ExceptionMessage { get; }

    /// <summary>That exception as the worker printed it: its stack, and those of its inner exceptions.</summary>
    public string WorkerStackTrace { get; }

    /// <summary>The worker's stack, then the driver's.</summary>
    public override string StackTrace =>
        $"{WorkerStackTrace}{Environment.NewLine}--- End of stack trace from worker {Worker} ---{Environment.NewLine}{base.StackTrace}";

    private static string Describe(TaskFailure failure, int partition, int attempts)
    {
        var place = partition == TaskContext.MergePartition ? "while merging the partitions' totals"
            : failure.File is { } file ? $"at line {failure.Line} of '{file}', in partition {partition},"
            : failure.RowIndex is { } row ? $"at row {row} of partition {partition}"
            : $"in partition {partition}";
        return $"Task {failure.TaskId} failed {place} after {attempts} attempt{(attempts == 1 ? "" : "s")}. " +
            $"{failure.ExceptionType}: {failure.Message}";
    }
}
