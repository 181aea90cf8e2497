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

    /// <summary>Appends rows as one chunk until it passes <paramref name="targetBytes"/>, and returns how many it took.</summary>
    public static int Write<T>(
        Formatter<T> formatter, ReadOnlySpan<T> rows, int targetBytes, int maxBytes, PooledBuffer output,
        string taskId, SafeTaskSerializerOptions options)
    {
        var header = output.Length;
        var start = header + HeaderLength;
        var count = 0;
        var context = WriteContext.Rent(taskId, options, output).At(Name);
        try
        {
            context.InlinesPlainly = true;
            var writer = new WireWriter(context);
            writer.GetSpan(HeaderLength)[0] = MessagePackCode.Array32;
            writer.Advance(HeaderLength);
            for (var length = start; count < rows.Length && (count == 0 || length - start < targetBytes); count++)
            {
                output.Limit = (long)length + maxBytes;
                formatter.Write(ref writer, rows[count], context);
                length = writer.Length;
                if (length > output.Limit)
                    throw new BufferFullException();
            }

            writer.Flush();
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error, string.Create(CultureInfo.InvariantCulture,
                $"one row passes the limit of {maxBytes:N0} bytes. Split it, or send a path or key that the worker reads itself."));
        }
        finally
        {
            context.Return();
        }

        BinaryPrimitives.WriteInt32BigEndian(output.WrittenSpan[(header + 1)..], count);
        return count;
    }

    public static int Write<T>(
        Formatter<T> formatter, ReadOnlySpan<T> rows, int targetBytes, int maxBytes, IBufferWriter<byte> output,
        string taskId, SafeTaskSerializerOptions options)
    {
        using var chunk = new PooledBuffer(2 * Engine.PacketEncoder.TargetBytes);
        var count = Write(formatter, rows, targetBytes, maxBytes, chunk, taskId, options);
        output.Write(chunk.WrittenSpan);
        return count;
    }

    public static T[] Read<T>(Formatter<T> formatter, ReadOnlyMemory<byte> chunk, string taskId, SafeTaskSerializerOptions options) =>
        ValueCodec.Read(new ChunkFormatter<T>(formatter), chunk, Name, taskId, options);

    private sealed class ChunkFormatter<T>(Formatter<T> row) : WireFormatter<T[]>
    {
        public override void Write(ref WireWriter writer, T[] value, WriteContext context)
        {
            writer.WriteArrayHeader(value.Length);
            row.WriteItems(ref writer, value, context);
        }

        public override T[] Read(ref WireReader reader, ReadContext context) =>
            row.ReadItems(ref reader, reader.ReadArrayHeader(), context);
    }
}
