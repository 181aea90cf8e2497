using System.Security.Cryptography;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>An array of the one value, or for an engine the value's hash, while the value itself travels apart.</summary>
internal sealed class BroadcastFormatter<T>(Formatter<T> inner) : WireFormatter<Broadcast<T>?>
{
    public override void Write(ref WireWriter writer, Broadcast<T>? value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        context.PushUntracked(value);
        if (context.IsInBroadcast || context.InlinesPlainly)
            WriteInline(ref writer, value.Value, context);
        else
            WriteOutermost(ref writer, value.Value, context);
        context.Leave();
    }

    public override Broadcast<T>? Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;
        if (reader.TryReadExtension(Extension.BroadcastReference, out var hash))
        {
            var source = context.Broadcasts ?? throw context.Corrupt();
            return source.Get(Convert.ToHexString(hash)).Decode(inner, context.TaskId, context.Options);
        }

        context.EnterArray(ref reader, 1);
        var value = inner.Read(ref reader, context);
        context.Leave();
        return Broadcast.Of(value);
    }

    private void WriteInline(ref WireWriter writer, T value, WriteContext context)
    {
        writer.WriteArrayHeader(1);
        inner.Write(ref writer, value, context);
    }

    private void WriteOutermost(ref WireWriter writer, T value, WriteContext context)
    {
        var buffer = context.Buffer;
        writer.Flush();
        var start = buffer.Length;
        var outerLimit = buffer.Limit;
        buffer.Limit = (long)start + context.Options.MaxBroadcastBytes;
        context.IsInBroadcast = true;
        if (context.Broadcasts is not { } broadcasts)
        {
            WriteInline(ref writer, value, context);
            writer.Flush();
            context.IsInBroadcast = false;
            context.BroadcastBytes += buffer.Length - start;
            buffer.Limit = outerLimit + (buffer.Length - start);
            return;
        }

        var encoded = EncodeApart(ref writer, value, context);
        context.IsInBroadcast = false;
        if (!broadcasts.Exists(known => known.Hash == encoded.Hash))
            broadcasts.Add(encoded);

        writer.Rewind(start);
        buffer.Limit = outerLimit;
        writer.WriteExtension(Extension.BroadcastReference, Convert.FromHexString(encoded.Hash));
    }

    private EncodedBroadcast EncodeApart(ref WireWriter writer, T value, WriteContext context)
    {
        var buffer = context.Buffer;
        using var sink = new BroadcastSink(context.Options.MaxBroadcastBytes);
        buffer.SinkFrom = buffer.Length;
        while (true)
        {
            buffer.Sink = sink;
            inner.Write(ref writer, value, context);
            writer.Flush();
            buffer.Sink = null;

            var rest = buffer.WrittenSpan[buffer.SinkFrom..];
            if (sink.Length == 0)
                return new EncodedBroadcast(Convert.ToHexString(SHA256.HashData(rest)), rest.ToArray());

            sink.Append(rest);
            writer.Rewind(buffer.SinkFrom);
            if (sink.EndPass() is { } encoded)
                return encoded;
        }
    }
}
