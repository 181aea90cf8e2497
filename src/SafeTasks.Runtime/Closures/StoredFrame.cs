using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>
/// What a task's stored closures have around their captures. For most tasks that is always the same, and then only the captures are
/// put through the checksum.
/// </summary>
/// <remarks>Inlined into their callers, its methods use up the JIT's budget, and each slice of a span is then a call.</remarks>
internal sealed class StoredFrame
{
    private readonly StoredShapes _shapes;
    private readonly uint _afterHead;

    // The shapes and a blank checksum. Null if the shapes depend on what a closure holds.
    private readonly byte[]? _tail;
    private readonly ChecksumLeap _pastShapes;

    public StoredFrame(TaskDefinition task)
    {
        Head = Envelope.Start(task.Id, NamedFingerprint.Of(task.Shape), isChecked: true);
        _afterHead = Checksum.Advance(Checksum.Start, Head);
        _shapes = new(task.Shape);
        if (_shapes.Whole is { } whole)
        {
            _tail = WireWriter.BytesOf((ref writer) => WriteTail(ref writer, whole));
            _pastShapes = new(_tail.AsSpan(..^Checksum.Length));
        }
    }

    /// <summary>The bytes before the captures.</summary>
    public byte[] Head { get; }

    /// <summary>Writes all that comes after the captures, which the buffer has after the head.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void End(ref WireWriter writer, PooledBuffer buffer)
    {
        if (_tail is null)
        {
            EndWithHeldShapes(ref writer, buffer);
            return;
        }

        var state = StateAfter(buffer.WrittenSpan[Head.Length..]);
        writer.WriteRaw(_tail);
        writer.Flush();
        Checksum.Seal(buffer.WrittenSpan, state);
    }

    /// <summary>The length of the captures, if the bytes are intact and have just this frame. Otherwise zero, which says nothing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int MeasureCaptures(ReadOnlySpan<byte> bytes)
    {
        var (head, tail) = (Head, _tail);
        if (tail is null || bytes.Length - head.Length - tail.Length is not (> 0 and var length))
            return 0;

        var isOwn = bytes.StartsWith(head) && bytes[^tail.Length..^sizeof(uint)].SequenceEqual(tail.AsSpan(..^sizeof(uint)));
        return isOwn && Checksum.Holds(bytes, StateAfter(bytes.Slice(head.Length, length))) ? length : 0;
    }

    private static void WriteTail(ref WireWriter writer, byte[] shapes)
    {
        writer.WriteBinary(shapes);
        writer.WriteRaw(Checksum.Blank);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint StateAfter(ReadOnlySpan<byte> captures) => _pastShapes.From(Checksum.Advance(_afterHead, captures));

    private void EndWithHeldShapes(ref WireWriter writer, PooledBuffer buffer)
    {
        WriteTail(ref writer, _shapes.HeldBy(buffer.Written[Head.Length..]));
        writer.Flush();
        Checksum.Seal(buffer.WrittenSpan);
    }
}
