using System.Buffers.Binary;

namespace SafeTasks.Engine;

/// <summary>Reads the rows in the packets of a <see cref="PacketEncoder"/>, decoding one chunk at a time.</summary>
internal sealed class PacketRows(Func<ValueTask<Packet?>> nextPacket, RowFormat format) : RowReader
{
    private Packet? _packet;
    private ReadOnlyMemory<byte> _rest;

    public override bool MakesNewRows => true;

    /// <summary>Decodes the first chunk of a packet and moves past it.</summary>
    public static RowBatch ReadChunk(ref ReadOnlyMemory<byte> packet, RowFormat format)
    {
        if (!BinaryPrimitives.TryReadInt32LittleEndian(packet.Span, out var length) || length < 0 || length > packet.Length - sizeof(int))
            throw new SafeTaskSerializationException(format.Task.Id, "rows", "the bytes are cut short or corrupt.");

        var chunk = packet.Slice(sizeof(int), length);
        packet = packet[(sizeof(int) + length)..];
        return format.Read(chunk);
    }

    public override async ValueTask<RowBatch> ReadAsync()
    {
        RowBatch rows = default;
        while (rows.IsEmpty && (!_rest.IsEmpty || await MoveToNextPacketAsync()))
            rows = ReadChunk(ref _rest, format);

        return rows;
    }

    private async ValueTask<bool> MoveToNextPacketAsync()
    {
        _packet?.Dispose();
        _packet = await nextPacket();
        _rest = _packet?.Bytes ?? default;
        return !_rest.IsEmpty;
    }
}
