using System.Globalization;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Serialization;

/// <summary>What is said of a large closure. A broadcast helps only on an engine: a stored closure has it in the same bytes.</summary>
internal static partial class ClosureSize
{
    public static string PastLimit(SafeTaskSerializerOptions options, bool isStored) =>
        string.Create(CultureInfo.InvariantCulture, $"the closure passes the limit of {options.MaxClosureBytes:N0} bytes. ")
        + (isStored ? "Keep large data in a store of its own and capture its key" : "Wrap large captures in Broadcast.Of")
        + ", or raise SafeTaskSerializerOptions.MaxClosureBytes.";

    public static void Warn(ILogger logger, TaskDefinition task, ReadOnlyMemory<byte> bytes, int size, bool isStored)
    {
        if (SizeWalker.Measure(task, bytes).Members.MaxBy(BytesOutsideBroadcasts) is not { } largest)
            return;

        if (isStored)
            LogLargeStoredClosure(logger, task.Id, size, largest.Name, BytesOutsideBroadcasts(largest));
        else
            LogLargeClosure(logger, task.Id, size, largest.Name, BytesOutsideBroadcasts(largest));
    }

    private static long BytesOutsideBroadcasts(ClosurePart part) =>
        part.IsBroadcast ? 0 : part.Bytes - part.Members.Sum(member => member.Bytes - BytesOutsideBroadcasts(member));

    [LoggerMessage(LogLevel.Warning, "The closure of task {TaskId} takes {Bytes} bytes, and is sent with every partition. "
        + "Its largest capture is {Capture}, at {CaptureBytes} bytes: wrap it in Broadcast.Of to send it once to each worker.")]
    private static partial void LogLargeClosure(ILogger logger, string taskId, int bytes, string capture, long captureBytes);

    [LoggerMessage(LogLevel.Warning, "The stored closure of task {TaskId} takes {Bytes} bytes. "
        + "Its largest capture is {Capture}, at {CaptureBytes} bytes: keep that in a store of its own, and capture its key.")]
    private static partial void LogLargeStoredClosure(ILogger logger, string taskId, int bytes, string capture, long captureBytes);
}
