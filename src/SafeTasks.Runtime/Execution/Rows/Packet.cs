namespace SafeTasks.Engine;

/// <summary>
/// Encoded rows, the unit that is sent or spilled. It has one owner, who disposes it so that its memory serves for another. Packets
/// live just long enough to survive a collection, so new memory for each would cost more than encoding does.
/// </summary>
/// <remarks>One that is dropped is simply collected.</remarks>
internal sealed class Packet : IDisposable
{
    /// <summary>Large enough to fill a connection, and small enough to stay off the large object heap.</summary>
    public const int TargetBytes = 64 * 1024;

    // The last row of a packet passes the target.
    private const int PooledBytes = TargetBytes + (TargetBytes / 4);

    // As many as may wait for one reader, and those on their way.
    private const int MostPooled = 320;

    private static readonly Stack<byte[]> Pool = [];

    private readonly bool _isPooled;
    private byte[]? _array;

    public Packet(byte[] bytes) => (_array, Length) = (bytes, bytes.Length);

    /// <summary>A packet that is yet to be filled.</summary>
    public Packet(int length)
    {
        Length = length;
        _isPooled = length is >= TargetBytes and <= PooledBytes;
        _array = _isPooled ? Rent() : GC.AllocateUninitializedArray<byte>(length);
    }

    public int Length { get; }

    public Memory<byte> Bytes => new(_array ?? throw new ObjectDisposedException(nameof(Packet)), 0, Length);

    /// <summary>For one who is not the owner, and whose work no longer matters once that has disposed it.</summary>
    public ReadOnlySpan<byte> BytesIfAny => _array is { } array ? array.AsSpan(0, Length) : [];

    public static Packet CopyOf(ReadOnlySpan<byte> bytes)
    {
        var packet = new Packet(bytes.Length);
        bytes.CopyTo(packet.Bytes.Span);
        return packet;
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _array, null) is not { } array || !_isPooled)
            return;

        // The pool outlives every job, and must not keep their rows. Zeros are no chunk, so whoever read on would be refused.
        array.AsSpan(0, Length).Clear();
        lock (Pool)
        {
            if (Pool.Count < MostPooled)
                Pool.Push(array);
        }
    }

    private static byte[] Rent()
    {
        lock (Pool)
        {
            if (Pool.TryPop(out var array))
                return array;
        }

        return GC.AllocateUninitializedArray<byte>(PooledBytes);
    }
}
