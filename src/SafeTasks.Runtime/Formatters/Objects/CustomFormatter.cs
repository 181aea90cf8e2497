using System.Buffers;
using System.Runtime.CompilerServices;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Runs a user's <c>[MessagePackFormatter]</c>, and checks that it leaves the message well formed.</summary>
internal sealed class CustomFormatter<T>(IMessagePackFormatter<T> formatter) : WireFormatter<T>
{
    // The standard resolver needs Reflection.Emit, which Native AOT lacks.
    private readonly MessagePackSerializerOptions _options =
        new MessagePackSerializerOptions(RuntimeFeature.IsDynamicCodeSupported ? StandardResolver.Instance : BuiltinResolver.Instance)
            .WithSecurity(MessagePackSecurity.UntrustedData);

    internal override bool MayWriteNil => true;

    private string Name => WriteContext.NameOf(formatter.GetType());

    public override void Write(ref WireWriter writer, T value, WriteContext context)
    {
        // The value stays in the buffer until it has been checked.
        var sink = writer.SuspendSink();
        var start = writer.Length;
        var lent = writer.Lend();
        try
        {
            formatter.Serialize(ref lent, value, _options);
        }
        catch (Exception error) when (Thrown.IsOwnFault(error))
        {
            throw Threw(error, "writing it.", context);
        }

        writer.TakeBack(ref lent);
        context.Buffer.Sink = sink;
        if (!IsOneValue(context.Buffer.Written[start..], context))
            throw context.Refuse($"{Name} must write exactly one MessagePack value. Start it with an array header.");
    }

    public override T Read(ref WireReader reader, ReadContext context)
    {
        var lent = reader.Lend();
        SkipWithinDepth(ref lent, context);
        reader.TakeBack(ref lent);

        // The formatter may keep a slice of what it reads, and the memory of a message is used again.
        var own = new MessagePackReader(lent.Sequence.Slice(0, lent.Consumed).ToArray());
        try
        {
            var value = formatter.Deserialize(ref own, _options);
            return own.End ? value : throw context.Refuse($"{Name} did not read all that was written.");
        }
        catch (Exception error) when (Thrown.IsOwnFault(error))
        {
            throw Threw(error, "reading it. Check that it reads what it writes, and what its earlier versions wrote.", context);
        }
    }

    private SafeTaskSerializationException Threw(Exception error, string activity, WireContext context) =>
        context.Refuse($"its formatter, {Name}, threw {error.GetType().Name} while {activity}{Thrown.StackOf(error)}");

    private static bool IsOneValue(ReadOnlyMemory<byte> bytes, WriteContext context)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            SkipWithinDepth(ref reader, context);
            return reader.End;
        }
        catch (EndOfStreamException)
        {
            return false;
        }
    }

    // The user's formatter may recurse once for each level, so it is never given more levels than the limit.
    private static void SkipWithinDepth(ref MessagePackReader reader, WireContext context)
    {
        var type = reader.NextMessagePackType;
        if (type is not (MessagePackType.Array or MessagePackType.Map))
        {
            reader.SkipValue();
            return;
        }

        context.Push();
        for (var left = type == MessagePackType.Map ? 2L * reader.ReadMapHeader() : reader.ReadArrayHeader(); left > 0; left--)
            SkipWithinDepth(ref reader, context);
        context.Leave();
    }
}
