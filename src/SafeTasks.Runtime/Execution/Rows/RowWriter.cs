using System.Buffers.Binary;
using System.Globalization;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Appends rows to a buffer as they come, in the chunks that <see cref="RowCodec"/> reads.</summary>
internal sealed class RowWriter<T>(
    Formatter<T> formatter, PooledBuffer output, int maxRowBytes, string taskId, SafeTaskSerializerOptions options)
{
    private const int HeaderLength = 1 + sizeof(int);

    // Not the thread's own context, because tasks run between two rows, and perhaps on another thread.
    private WriteContext _context = NewContext(taskId, options, output);
    private int _header;

    /// <summary>How many rows the open chunk has. The next row opens a chunk if this is zero.</summary>
    public int Count { get; private set; }

    /// <summary>Writes at least one row, stops once the buffer is <paramref name="untilLength"/> long, and says how many it took.</summary>
    public int Write(ReadOnlySpan<T> rows, int untilLength)
    {
        var start = output.Length;
        try
        {
            if (Count == 0)
                BeginChunk();

            var taken = Append(rows, untilLength);
            Count += taken;
            return taken;
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            (output.Length, output.Limit) = (start, PooledBuffer.NoLimit);
            _context = NewContext(taskId, options, output);
            return DeepStack.Run(
                (writer: this, rows: rows.ToArray(), untilLength), static call => call.writer.Write(call.rows, call.untilLength));
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw _context.Explain(error, string.Create(CultureInfo.InvariantCulture,
                $"one row passes the limit of {maxRowBytes:N0} bytes. Split it, or send a path or key that the worker reads itself."));
        }
    }

    public void EndChunk()
    {
        BinaryPrimitives.WriteInt32BigEndian(output.WrittenSpan[(_header + 1)..], Count);
        output.Limit = PooledBuffer.NoLimit;
        Count = 0;
    }

    private static WriteContext NewContext(string taskId, SafeTaskSerializerOptions options, PooledBuffer output) =>
        WriteContext.ForRows(taskId, options, output).At(RowCodec.Name);

    private void BeginChunk()
    {
        _header = output.Length;
        output.GetSpan(HeaderLength)[0] = MessagePackCode.Array32;
        output.Advance(HeaderLength);
    }

    private int Append(ReadOnlySpan<T> rows, int untilLength)
    {
        var writer = new WireWriter(_context);
        var length = output.Length;
        var taken = 0;
        do
        {
            output.Limit = (long)length + maxRowBytes;
            formatter.Write(ref writer, rows[taken++], _context);
            length = writer.Length;
            if (length > output.Limit)
                throw new BufferFullException();
        }
        while (taken < rows.Length && length < untilLength);

        writer.Flush();
        return taken;
    }
}
