using System.Buffers.Binary;

namespace SafeTasks.Engine;

/// <summary>
/// Turns rows into packets, the unit that is sent or spilled. A packet is a run of chunks, each after its length, so that
/// every batch is encoded as soon as it is made however small it is.
/// </summary>
internal sealed class PacketEncoder(RowReader rows, RowFormat format)
{
    /// <summary>Large enough to fill a connection, and small enough to stay off the large object heap.</summary>
    public const int TargetBytes = 64 * 1024;

    private RowBatch _pending;

    /// <summary>The next packet, or null after the last.</summary>
    public async ValueTask<byte[]?> NextAsync()
    {
        using var packet = new PacketBuffer();
        while (packet.Length < TargetBytes)
        {
            if (_pending.IsEmpty && (_pending = await rows.ReadAsync()).IsEmpty)
                break;

            var start = packet.Length;
            packet.GetSpan(sizeof(int));
            packet.Advance(sizeof(int));
            _pending = _pending.Skip(format.Write(_pending, TargetBytes - start, packet));
            BinaryPrimitives.WriteInt32LittleEndian(packet.Written[start..], packet.Length - start - sizeof(int));
        }

        return packet.Length == 0 ? null : packet.Written.ToArray();
    }
}
