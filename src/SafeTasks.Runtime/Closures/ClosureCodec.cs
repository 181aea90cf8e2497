using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A closure as an engine sends it, with its broadcasts apart so that each crosses once.</summary>
internal sealed record EncodedClosure(TaskDefinition Task, byte[] Bytes, IReadOnlyList<EncodedBroadcast> Broadcasts);

/// <summary>Writes and reads whole closures: the envelope, and the captures in it.</summary>
internal static class ClosureCodec
{
    /// <summary>What the bytes that are still to be read consist of.</summary>
    private enum Form
    {
        Captures,
        CapturesAndTail,
        OtherBuildsEnvelope,
    }

    public static EncodedClosure Encode(ITaskClosure closure, SafeTaskSerializerOptions options)
    {
        var broadcasts = new List<EncodedBroadcast>();
        using var encoded = Write(closure, options, broadcasts);
        return new(closure.Definition, encoded.ToArray(), broadcasts);
    }

    /// <summary>Without a list for its broadcasts, the closure is one to store. It is not yet protected.</summary>
    public static RentedBytes Write(ITaskClosure closure, SafeTaskSerializerOptions options, List<EncodedBroadcast>? broadcasts)
    {
        ArgumentNullException.ThrowIfNull(closure);
        var task = closure.Definition;
        var isStored = broadcasts is null;
        if (isStored && task.IsInline)
            throw NotStorable(task);

        var frame = isStored && options.MaxFormat >= Envelope.CheckedFormat ? task.Frame : null;
        var start = frame?.Head ?? task.Envelope;
        var context = WriteContext.Rent(task.Id, options, options.MaxClosureBytes);
        var written = new RentedBytes(context);
        try
        {
            if (isStored)
                context.MaxFormat = options.MaxFormat;
            else
                context.Broadcasts = broadcasts;

            var writer = new WireWriter(context);
            writer.WriteRaw(start);
            task.WriteCaptures(ref writer, closure, context);
            writer.Flush();
            if (frame is not null)
                frame.End(ref writer, context.Buffer);
            else
                Envelope.RaiseFormat(context.Buffer.WrittenSpan, context.Format);
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            written.Dispose();
            return DeepStack.Run((closure, options, broadcasts), static call => Write(call.closure, call.options, call.broadcasts));
        }
        catch (Exception error)
        {
            using (written)
            {
                if (error is SafeTaskSerializationException)
                    throw;
                throw Explain(error, task, context, start.Length, isStored);
            }
        }

        var size = written.LengthWithoutBroadcasts;
        if (size > options.WarnAboveBytes && options.Logger is { } logger && logger.IsEnabled(LogLevel.Warning))
            ClosureSize.Warn(logger, task, written.Bytes, size, isStored);
        return written;
    }

    /// <summary>Reads stored bytes of a known task.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static ITaskClosure DecodeStored(ReadOnlyMemory<byte> bytes, TaskDefinition task, SafeTaskSerializerOptions options)
    {
        var frame = task.Frame;
        return options.Protector is null && frame.MeasureCaptures(bytes.Span) is > 0 and var length
            ? Read(bytes.Slice(frame.Head.Length, length), Form.Captures, task, options, broadcasts: null)
            : Decode(Protection.Admit(bytes, task.Id, options), task, options, broadcasts: null);
    }

    /// <summary>Reads what an engine has sent, or stored bytes that <see cref="Protection.Admit"/> has let in.</summary>
    public static ITaskClosure Decode(
        ReadOnlyMemory<byte> bytes, TaskDefinition task, SafeTaskSerializerOptions options, IBroadcastSource? broadcasts)
    {
        var isChecked = Envelope.StartsChecked(bytes.Span);
        if (isChecked && bytes.Span.StartsWith(task.Frame.Head))
            return Read(bytes[task.Frame.Head.Length..], Form.CapturesAndTail, task, options, broadcasts);

        return !isChecked && Envelope.Matches(bytes.Span, task.Envelope)
            ? Read(bytes[task.Envelope.Length..], Form.Captures, task, options, broadcasts)
            : Read(bytes, Form.OtherBuildsEnvelope, task, options, broadcasts);
    }

    public static TaskDefinition FindTask(ReadOnlyMemory<byte> bytes, TaskCatalog catalog)
    {
        if (catalog.TryGet(Envelope.ReadHead(bytes, expectedId: "").TaskId, out var task))
            return task.IsInline ? throw NotStorable(task) : task;

        // Bytes without a checksum must at least be whole before a newer build is blamed.
        throw new SafeTaskSerializationException(
            Envelope.Printable(Envelope.Read(bytes, expectedId: "").TaskId), "",
            "no registered catalog has this task. Register its assembly's catalog, or deploy a build that has it. "
            + "If it was renamed or moved, give it this id again with [DistributedTask(\"id\")].")
        {
            MayNeedNewerBuild = true,
        };
    }

    private static ITaskClosure Read(
        ReadOnlyMemory<byte> bytes, Form form, TaskDefinition task, SafeTaskSerializerOptions options, IBroadcastSource? broadcasts)
    {
        var context = ReadContext.Rent(task.Id, options, bytes.Length);
        try
        {
            if (broadcasts is not null)
                context.Broadcasts = broadcasts;

            int? released = null;
            var captures = form == Form.OtherBuildsEnvelope ? Upgrade(bytes, task, context, out released) : bytes;
            var reader = new WireReader(captures, context);
            var closure = task.ReadCaptures(ref reader, context, released);
            if (form == Form.CapturesAndTail)
                reader.ReadBinary();
            context.Require(reader.Rest.Length == (form == Form.CapturesAndTail ? Checksum.Length : 0));
            return closure;
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            return DeepStack.Run(
                (bytes, form, task, options, broadcasts),
                static call => Read(call.bytes, call.form, call.task, call.options, call.broadcasts));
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

    private static ReadOnlyMemory<byte> Upgrade(ReadOnlyMemory<byte> bytes, TaskDefinition task, ReadContext context, out int? released)
    {
        var envelope = Envelope.Open(bytes, task);
        var succession = Succession.Of(envelope, task, context);
        var upgrader = new Upgrader(envelope.Captures, succession, context);
        (context.Upgrade, released) = (upgrader, succession.Released);
        return upgrader.Captures();
    }

    private static SafeTaskSerializationException NotStorable(TaskDefinition task) => new(
        task.Id, "", "an inline task has no stable id, so it cannot be stored or queued. Declare a [DistributedTask] method.");

    private static Exception Explain(Exception error, TaskDefinition task, WriteContext context, int capturesStart, bool isStored)
    {
        var advice = ClosureSize.PastLimit(context.Options, isStored);
        var captures = context.Buffer.Written[Math.Min(capturesStart, context.Buffer.Length)..];

        // The limit is checked when the buffer grows, so the writer may by now be well past the capture at fault.
        return error is BufferFullException && !context.IsInBroadcast && context.Buffer.Length > context.Buffer.Limit
            ? context.FindCycle() ?? new SafeTaskSerializationException(task.Id, SizeWalker.LargestCapture(task, captures), advice)
            : context.Explain(error, advice);
    }
}
