using System.Buffers.Binary;

namespace SafeTasks.Engine;

/// <summary>Reads the rows in the packets of a <see cref="PacketEncoder"/>, decoding one chunk at a time.</summary>
internal sealed class PacketRows(Func<ValueTask<byte[]?>> nextPacket, RowFormat format) : RowReader
{
    private ReadOnlyMemory<byte> _packet;
    private RowBatch _decoded;

    /// <summary>Decodes the first chunk of a packet and moves past it.</summary>
    public static RowBatch ReadChunk(ref ReadOnlyMemory<byte> packet, RowFormat format)
    {
        if (!BinaryPrimitives.TryReadInt32LittleEndian(packet.Span, out var length) || length < 0 || length > packet.Length - sizeof(int))
            throw new SafeTaskSerializationException(format.Task.Id, "rows", "the bytes are cut short or corrupt.");

        var chunk = packet.Slice(sizeof(int), length);
        packet = packet[(sizeof(int) + length)..];
        return format.Read(chunk);
    }

    public override async ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
    {
        while (_decoded.IsEmpty)
        {
            if (_packet.IsEmpty && (_packet = await nextPacket()).IsEmpty)
                return default;

            _decoded = ReadChunk(ref _packet, format);
        }

        var batch = _decoded.Take(max);
        _decoded = _decoded.Skip(max);
        return batch;
    }
}
