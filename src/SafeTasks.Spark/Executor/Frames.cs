using System.Buffers.Binary;
using SafeTasks.Engine.Files;

namespace SafeTasks.Spark;

/// <summary>What the daemon and a worker say to each other.</summary>
internal enum FrameKind : byte
{
    /// <summary>To the worker: a <see cref="SparkTask"/>.</summary>
    Task,

    /// <summary>Either way: the next bytes of the task's Arrow stream.</summary>
    Data,

    /// <summary>Either way: this side has no more for the task. From the worker it means success.</summary>
    End,

    /// <summary>From the worker: a <see cref="Report"/> of a failure.</summary>
    Failed,

    /// <summary>The same, from a worker whose task would not stop, and which is about to end.</summary>
    Stuck,
}

internal static class Frames
{
    private const int HeaderBytes = 1 + sizeof(int);

    public static void WriteFrame(this Stream pipe, FrameKind kind, ReadOnlySpan<byte> content = default)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        header[0] = (byte)kind;
        BinaryPrimitives.WriteInt32LittleEndian(header[1..], content.Length);
        pipe.Write(header);
        pipe.Write(content);
    }

    /// <summary>The content is valid until the buffer is next used.</summary>
    /// <exception cref="EndOfStreamException">The other process has gone.</exception>
    public static (FrameKind Kind, ArraySegment<byte> Content) ReadFrame(this Stream pipe, ref byte[] buffer)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        pipe.ReadExactly(header);
        var length = BinaryPrimitives.ReadInt32LittleEndian(header[1..]);
        if (buffer.Length < length)
            buffer = GC.AllocateUninitializedArray<byte>(length + (length / 8));

        pipe.ReadExactly(buffer, 0, length);
        return ((FrameKind)header[0], new(buffer, 0, length));
    }
}

/// <summary>The data frames of one task, as a worker reads them.</summary>
internal sealed class FrameStream(Stream pipe) : ForwardStream
{
    private byte[] _buffer = [];
    private ArraySegment<byte> _rest = ArraySegment<byte>.Empty;
    private bool _hasEnded;

    public override int Read(Span<byte> buffer)
    {
        while (_rest.Count == 0 && !_hasEnded)
        {
            (var kind, _rest) = pipe.ReadFrame(ref _buffer);
            _hasEnded = kind == FrameKind.End;
        }

        var count = Math.Min(buffer.Length, _rest.Count);
        _rest[..count].AsSpan().CopyTo(buffer);
        _rest = _rest[count..];
        return count;
    }
}
