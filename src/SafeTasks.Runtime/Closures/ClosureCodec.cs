using Microsoft.Extensions.Logging;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A closure as an engine sends it, with its broadcasts apart so that each crosses once.</summary>
internal sealed record EncodedClosure(TaskDefinition Task, byte[] Bytes, IReadOnlyList<EncodedBroadcast> Broadcasts);

/// <summary>Writes and reads whole closures: the envelope, and the captures in it.</summary>
internal static class ClosureCodec
{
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

        var isChecked = isStored && options.MaxFormat >= Envelope.CheckedFormat;
        var start = isChecked ? task.CheckedEnvelope : task.Envelope;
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
            if (isChecked)
                Envelope.End(ref writer, task.StoredShapes.For(context.Buffer.Written[start.Length..]), context);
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

    /// <summary>Reads what an engine has sent, or stored bytes that <see cref="Protection.Admit"/> has let in.</summary>
    public static ITaskClosure Decode(
        ReadOnlyMemory<byte> bytes, TaskDefinition task, SafeTaskSerializerOptions options, IBroadcastSource? broadcasts)
    {
        var endsInShapes = bytes.Span.StartsWith(task.CheckedEnvelope);
        var isCurrent = endsInShapes || Envelope.Matches(bytes.Span, task.Envelope);
        var context = ReadContext.Rent(task.Id, options, bytes.Length);
        try
        {
            if (broadcasts is not null)
                context.Broadcasts = broadcasts;

            int? released = null;
            var captures = isCurrent
                ? bytes[(endsInShapes ? task.CheckedEnvelope : task.Envelope).Length..]
                : Upgrade(Envelope.Open(bytes, task), task, context, out released);
            var reader = new WireReader(captures, context);
            var closure = task.ReadCaptures(ref reader, context, released);
            if (endsInShapes)
                reader.ReadBinary();
            context.Require(reader.Rest.Length == (endsInShapes ? Checksum.Length : 0));
            return closure;
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            return DeepStack.Run(
                (bytes, task, options, broadcasts), static call => Decode(call.bytes, call.task, call.options, call.broadcasts));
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

    private static ReadOnlyMemory<byte> Upgrade(Envelope envelope, TaskDefinition task, ReadContext context, out int? released)
    {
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
