using System.Buffers;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>A reusable contiguous buffer that stops a runaway value soon after it passes <see cref="Limit"/>.</summary>
internal sealed class ScratchBuffer : IBufferWriter<byte>
{
    private readonly byte[] _initial = new byte[4096];
    private byte[] _bytes;

    public ScratchBuffer() => _bytes = _initial;

    public int Length { get; set; }

    public long Limit { get; set; }

    public ReadOnlyMemory<byte> Written => _bytes.AsMemory(0, Length);

    /// <summary>The length once <paramref name="writer"/> flushes. Flushing to find out would cost it its place in the buffer.</summary>
    public int LengthWith(ref MessagePackWriter writer)
    {
        var free = writer.GetSpan(0).Length;
        return _bytes.Length - free;
    }

    public void Advance(int count)
    {
        Length += count;
        if (Length > Limit)
            throw new BufferFullException();
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (_bytes.Length - Length < Math.Max(sizeHint, 1))
            Grow(Math.Max(sizeHint, 1));
        return _bytes.AsMemory(Length);
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public void Clear()
    {
        Length = 0;
        if (_bytes != _initial)
            Replace(_initial);
    }

    private void Grow(int sizeHint)
    {
        // A string asks for three bytes a character, so only a third of the hint is certain to be used.
        if (Length + (sizeHint / 3L) - 16 > Limit || (long)Length + sizeHint > Array.MaxLength)
            throw new BufferFullException();

        var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(Array.MaxLength, Math.Max((long)Length + sizeHint, 2L * _bytes.Length)));
        Written.CopyTo(larger);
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
