using System.Globalization;
using Microsoft.Extensions.Logging;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A closure as an engine sends it, with its broadcasts apart so that each crosses once.</summary>
internal sealed record EncodedClosure(TaskDefinition Task, byte[] Bytes, IReadOnlyList<EncodedBroadcast> Broadcasts);

/// <summary>Writes and reads whole closures: the envelope, then the captures.</summary>
internal static partial class ClosureCodec
{
    public static EncodedClosure Encode(ITaskClosure closure, SafeTaskSerializerOptions options)
    {
        var broadcasts = new List<EncodedBroadcast>();
        using var encoded = Write(closure, options, broadcasts);
        return new(closure.Definition, encoded.ToArray(), broadcasts);
    }

    public static RentedBytes Write(ITaskClosure closure, SafeTaskSerializerOptions options, List<EncodedBroadcast>? broadcasts)
    {
        ArgumentNullException.ThrowIfNull(closure);
        var task = closure.Definition;
        if (broadcasts is null && task.IsInline)
            throw NotStorable(task);

        var context = WriteContext.Rent(task.Id, options, options.MaxClosureBytes);
        var written = new RentedBytes(context);
        try
        {
            if (broadcasts is not null)
                context.Broadcasts = broadcasts;

            var writer = new WireWriter(context);
            writer.WriteRaw(task.Envelope);
            task.WriteCaptures(ref writer, closure, context);
            writer.Flush();
            if (context.NeedsFormat2 || context.NeedsFormat3)
                Envelope.RaiseFormat(context.Buffer.WrittenSpan, context.NeedsFormat3 ? 3 : 2);
        }
        catch (Exception error)
        {
            using (written)
            {
                if (error is SafeTaskSerializationException)
                    throw;
                throw Explain(error, task, context);
            }
        }

        var size = context.Buffer.Length - context.BroadcastBytes;
        if (size > options.WarnAboveBytes && options.Logger is { } logger && logger.IsEnabled(LogLevel.Warning))
            WarnOfSize(logger, task, written.Bytes, size);
        return written;
    }

    public static ITaskClosure Decode(
        ReadOnlyMemory<byte> bytes, TaskDefinition task, SafeTaskSerializerOptions options, IBroadcastSource? broadcasts)
    {
        var isCurrent = Envelope.Matches(bytes.Span, task.Envelope);
        int? released = null;
        var captures = isCurrent
            ? bytes[task.Envelope.Length..]
            : UpgradeWalker.Upgrade(Envelope.Open(bytes, task), task, options, out released);
        var context = ReadContext.Rent(task.Id, options, captures.Length);
        try
        {
            if (broadcasts is not null)
                context.Broadcasts = broadcasts;

            context.IsUpgraded = !isCurrent;
            var reader = new WireReader(captures, context);
            var closure = task.ReadCaptures(ref reader, context, released);
            context.Require(reader.End);
            return closure;
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error);
        }
        finally
        {
            context.Return();
        }
    }

    public static TaskDefinition FindTask(ReadOnlyMemory<byte> bytes, TaskCatalog catalog)
    {
        var id = Envelope.Read(bytes, expectedId: "").TaskId;
        if (catalog.TryGet(id, out var task))
            return task.IsInline ? throw NotStorable(task) : task;

        throw new SafeTaskSerializationException(
            Envelope.Printable(id), "",
            "no registered catalog has this task. Register its assembly's catalog, or deploy a build that has it.")
        {
            MayNeedNewerBuild = true,
        };
    }

    private static SafeTaskSerializationException NotStorable(TaskDefinition task) => new(
        task.Id, "", "an inline task has no stable id, so it cannot be stored or queued. Declare a [DistributedTask] method.");

    private static Exception Explain(Exception error, TaskDefinition task, WriteContext context)
    {
        var limit = context.Options.MaxClosureBytes;
        var advice = string.Create(CultureInfo.InvariantCulture, $"the closure passes the limit of {limit:N0} bytes. ")
            + "Wrap large captures in Broadcast.Of, or raise SafeTaskSerializerOptions.MaxClosureBytes.";

        // The limit is checked when the buffer grows, so the writer may by now be well past the capture at fault.
        return error is BufferFullException && !context.IsInBroadcast && context.Buffer.Length > context.Buffer.Limit
            ? context.FindCycle() ?? new SafeTaskSerializationException(
                task.Id, SizeWalker.LargestCapture(task, context.Buffer.Written), advice)
            : context.Explain(error, advice);
    }

    private static void WarnOfSize(ILogger logger, TaskDefinition task, ReadOnlyMemory<byte> bytes, int size)
    {
        if (SizeWalker.Measure(task, bytes).Members.MaxBy(BytesOutsideBroadcasts) is { } largest)
            LogLargeClosure(logger, task.Id, size, largest.Name, BytesOutsideBroadcasts(largest));
    }

    private static long BytesOutsideBroadcasts(ClosurePart part) =>
        part.IsBroadcast ? 0 : part.Bytes - part.Members.Sum(member => member.Bytes - BytesOutsideBroadcasts(member));

    [LoggerMessage(LogLevel.Warning, "The closure of task {TaskId} takes {Bytes} bytes, and is sent with every partition. "
        + "Its largest capture is {Capture}, at {CaptureBytes} bytes: wrap it in Broadcast.Of to send it once to each worker.")]
    private static partial void LogLargeClosure(ILogger logger, string taskId, int bytes, string capture, long captureBytes);
}
