using System.Numerics;
using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Rows held in memory, up to a limit on their number and on their size, which is estimated by encoding a few of them.</summary>
internal sealed class RowBlock<T>(RowFormat? format, int maxRows, int maxBytes)
{
    private const int SampleEvery = 128;

    private T[] _rows = [];
    private long _bytes;
    private int _bytesPerRow = Unsafe.SizeOf<T>();

    public int Count { get; private set; }

    public bool IsFull => Count >= maxRows || _bytes >= maxBytes;

    public void Add(T row)
    {
        if (Count == _rows.Length)
            Array.Resize(ref _rows, Math.Max(16, Count * 4));

        _rows[Count] = row;
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>() && (Count % SampleEvery == 0 || BitOperations.IsPow2(Count)))
            Sample();

        _bytes += _bytesPerRow;
        Count++;
    }

    /// <summary>Hands over the rows and starts again.</summary>
    public RowBatch Take()
    {
        var taken = new RowBatch(_rows, 0, Count);
        (_rows, _bytes, Count) = ([], 0, 0);
        return taken;
    }

    private void Sample()
    {
        using var buffer = new PacketBuffer();
        try
        {
            format?.Write(new RowBatch(_rows, Count, 1), targetBytes: 1, buffer);
        }
        catch (SafeTaskSerializationException)
        {
            // This is only an estimate. The row is refused if and when it really has to cross.
        }

        _bytesPerRow = Math.Max(buffer.Length, Unsafe.SizeOf<T>());
    }
}
