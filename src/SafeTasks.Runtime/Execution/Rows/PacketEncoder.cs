using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>
/// Turns rows into packets, the unit that is sent or spilled. A packet is a run of chunks, each after its length, and a chunk
/// is the unit that is decoded.
/// </summary>
internal sealed class PacketEncoder(RowPump rows, RowFormat format)
{
    /// <summary>Large enough to fill a connection, and small enough to stay off the large object heap.</summary>
    public const int TargetBytes = 64 * 1024;

    private bool _hasMore = true;

    public PacketEncoder(RowReader rows, RowFormat format)
        : this(new RowPump(rows), format)
    {
    }

    /// <summary>The next packet, or null after the last.</summary>
    public async ValueTask<byte[]?> NextAsync()
    {
        if (!_hasMore)
            return null;

        using var packet = new PooledBuffer(2 * TargetBytes);
        var sink = format.NewPacketSink(packet);
        rows.Connect(sink.Rows);
        _hasMore = await rows.RunAsync();
        sink.EndChunk();
        return packet.Length == 0 ? null : packet.WrittenSpan.ToArray();
    }
}
