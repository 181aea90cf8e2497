using System.Buffers.Binary;
using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>A <see cref="PacketSink{T}"/> of any row type.</summary>
internal interface IPacketSink
{
    RowSink Rows { get; }

    /// <summary>Completes the chunk that is being written, if there is one.</summary>
    void EndChunk();
}

/// <summary>Encodes each row into a packet the moment that it is given, until the packet is full.</summary>
internal sealed class PacketSink<T>(RowWriter<T> writer, PooledBuffer packet, RowFormat format) : RowSink<T>(format.Task.Id), IPacketSink
{
    private const int MostLargeRows = Packet.TargetBytes / RowFormat.LargeRowBytes;

    private int _chunkStart;

    public RowSink Rows => this;

    public override bool Push(T row) => PushMany(new ReadOnlySpan<T>(in row), out _);

    public void EndChunk()
    {
        if (writer.Count == 0)
            return;

        writer.EndChunk();
        BinaryPrimitives.WriteInt32LittleEndian(packet.WrittenSpan[_chunkStart..], packet.Length - _chunkStart - sizeof(int));
    }

    protected override bool PushMany(ReadOnlySpan<T> rows, out int taken)
    {
        for (taken = 0; taken < rows.Length && packet.Length < Packet.TargetBytes;)
        {
            if (writer.Count == 0)
                BeginChunk();

            var room = Math.Min(rows.Length - taken, RowBatch.MaxCount - writer.Count);
            taken += writer.Write(rows.Slice(taken, room), untilLength: Packet.TargetBytes);
            if (writer.Count == RowBatch.MaxCount)
                EndChunk();
        }

        // Every row crosses with all that it leads to, and only a batch shows two of them side by side.
        if (writer.Count is > 0 and <= MostLargeRows && taken == writer.Count && taken < rows.Length)
            format.NoteLargeRows(rows[taken - 1], rows[taken], packet.Length);

        return packet.Length < Packet.TargetBytes;
    }

    private void BeginChunk()
    {
        _chunkStart = packet.Length;
        packet.GetSpan(sizeof(int));
        packet.Advance(sizeof(int));
    }
}
