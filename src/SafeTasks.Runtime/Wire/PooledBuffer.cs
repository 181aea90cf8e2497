using System.Buffers;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A contiguous buffer of pooled memory that stops a runaway value soon after it passes <see cref="Limit"/>.</summary>
internal sealed class PooledBuffer : IBufferWriter<byte>, IDisposable
{
    public const long NoLimit = int.MaxValue;

    /// <summary>How much of a broadcast is kept here before it moves on to the <see cref="Sink"/>.</summary>
    public const int DrainAboveBytes = 2 * 1024 * 1024;

    private byte[] _initial;
    private byte[] _bytes;

    public PooledBuffer(int initialBytes) => _bytes = _initial = ArrayPool<byte>.Shared.Rent(initialBytes);

    public int Length { get; set; }

    public long Limit { get; set; } = NoLimit;

    /// <summary>While this is set, what lies past <see cref="SinkFrom"/> may leave the buffer whenever more room is needed.</summary>
    public BroadcastSink? Sink { get; set; }

    public int SinkFrom { get; set; }

    public int Capacity => _bytes.Length;

    public Memory<byte> Written => new(_bytes, 0, Length);

    public Span<byte> WrittenSpan => new(_bytes, 0, Length);

    /// <summary>The room that is left without growing.</summary>
    public Span<byte> Free => _bytes.AsSpan(Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(int count)
    {
        Length += count;
        if (Length > Limit)
            throw new BufferFullException();
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        MakeRoom(Math.Max(sizeHint, 1));
        return _bytes.AsMemory(Length);
    }

    public Span<byte> GetSpan(int sizeHint = 0)
    {
        MakeRoom(Math.Max(sizeHint, 1));
        return Free;
    }

    public void Drain(BroadcastSink sink)
    {
        sink.Append(WrittenSpan[SinkFrom..]);
        Length = SinkFrom;
    }

    /// <summary>Empties the buffer, and gives back the memory that it has grown by.</summary>
    public void Clear()
    {
        Length = 0;
        Sink = null;
        if (_bytes != _initial)
            Replace(_initial);
    }

    public void Dispose()
    {
        Clear();
        ArrayPool<byte>.Shared.Return(_initial);
        _bytes = _initial = [];
    }

    private void MakeRoom(int size)
    {
        if (_bytes.Length - Length >= size)
            return;

        if (Sink is not null && Length - SinkFrom >= DrainAboveBytes)
        {
            Drain(Sink);
            if (_bytes.Length - Length >= size)
                return;
        }

        // A string asks for three bytes a character, so only a third of the room is certain to be used.
        if (Length + (size / 3L) - 16 > Limit || (long)Length + size > Array.MaxLength)
            throw new BufferFullException();

        var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(Array.MaxLength, Math.Max((long)Length + size, 2L * _bytes.Length)));
        WrittenSpan.CopyTo(larger);
        Replace(larger);
    }

    private void Replace(byte[] bytes)
    {
        if (_bytes != _initial)
            ArrayPool<byte>.Shared.Return(_bytes);
        _bytes = bytes;
    }
}

internal sealed class BufferFullException : InvalidOperationException;
