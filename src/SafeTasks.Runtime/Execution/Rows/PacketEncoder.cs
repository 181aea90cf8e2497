using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>Turns rows into packets. A packet is a run of chunks, each after its length, and a chunk is decoded at once.</summary>
internal sealed class PacketEncoder(RowPump rows, RowFormat format)
{
    private bool _hasMore = true;

    public PacketEncoder(RowReader rows, RowFormat format)
        : this(new RowPump(rows), format)
    {
    }

    /// <summary>The next packet, or null after the last.</summary>
    public async ValueTask<Packet?> NextAsync()
    {
        if (!_hasMore)
            return null;

        using var packet = new PooledBuffer(2 * Packet.TargetBytes);
        var sink = format.NewPacketSink(packet);
        rows.Connect(sink.Rows);
        _hasMore = await rows.RunAsync();
        sink.EndChunk();
        return packet.Length == 0 ? null : Packet.CopyOf(packet.WrittenSpan);
    }
}
