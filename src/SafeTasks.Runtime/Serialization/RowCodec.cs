using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Writes and reads rows in chunks. A chunk is one MessagePack array.</summary>
internal static class RowCodec
{
    private const string Name = "row";
    private const int HeaderLength = 5;

    /// <summary>Writes rows as one chunk until it passes <paramref name="targetBytes"/>, and returns how many it took.</summary>
    public static int Write<T>(
        Formatter<T> formatter, ReadOnlySpan<T> rows, int targetBytes, int maxBytes, IBufferWriter<byte> output,
        string taskId, SafeTaskSerializerOptions options)
    {
        var context = WriteContext.Rent(taskId, options, maxBytes).At(Name);
        using var written = new RentedBytes(context);
        var count = 0;
        context.InlinesPlainly = true;
        try
        {
            var writer = new MessagePackWriter(context.Buffer);
            var buffer = context.Buffer;
            for (var length = 0; count < rows.Length && (count == 0 || length < targetBytes); count++)
            {
                buffer.Limit = (long)length + maxBytes;
                formatter.Write(ref writer, rows[count], context);
                if ((length = buffer.LengthWith(ref writer)) > buffer.Limit)
                    throw new BufferFullException();
            }

            writer.Flush();
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error, string.Create(CultureInfo.InvariantCulture,
                $"one row passes the limit of {maxBytes:N0} bytes. Split it, or send a path or key that the worker reads itself."));
        }

        var chunk = output.GetSpan(HeaderLength + written.Bytes.Length);
        chunk[0] = MessagePackCode.Array32;
        BinaryPrimitives.WriteInt32BigEndian(chunk[1..], count);
        written.Bytes.Span.CopyTo(chunk[HeaderLength..]);
        output.Advance(HeaderLength + written.Bytes.Length);
        return count;
    }

    public static T[] Read<T>(Formatter<T> formatter, ReadOnlyMemory<byte> chunk, string taskId, SafeTaskSerializerOptions options) =>
        ValueCodec.Read(new ChunkFormatter<T>(formatter), chunk, Name, taskId, options);

    private sealed class ChunkFormatter<T>(Formatter<T> row) : Formatter<T[]>
    {
        public override void Write(ref MessagePackWriter writer, T[] value, WriteContext context)
        {
            writer.WriteArrayHeader(value.Length);
            row.WriteItems(ref writer, value, context);
        }

        public override T[] Read(ref MessagePackReader reader, ReadContext context) =>
            row.ReadItems(ref reader, reader.ReadArrayHeader(), context);
    }
}
