using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>The rows that one call carries. If <paramref name="IsCut"/>, its last packet goes on in the next batch.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.PacketBatch")]
internal sealed record PacketBatch(int Sequence, byte[][] Packets, bool IsCut, bool IsLast)
{
    /// <summary>No call carries much more than this, however large a row, closure or broadcast is.</summary>
    public const int MaxBytes = 512 * 1024;

    public int CountBytes() => Packets.Sum(packet => packet.Length);
}

/// <summary>Groups small packets into batches, and cuts large ones.</summary>
internal sealed class PacketBatcher(PacketEncoder encoder)
{
    private int _sequence;
    private ArraySegment<byte> _rest;

    public async ValueTask<PacketBatch> NextAsync()
    {
        List<byte[]> packets = [];
        for (var bytes = 0; bytes < PacketBatch.MaxBytes / 2; bytes += packets[^1].Length)
        {
            if (_rest.Count == 0)
            {
                if (await encoder.NextAsync() is not { } next)
                    return new PacketBatch(_sequence++, [.. packets], IsCut: false, IsLast: true);

                _rest = next;
            }

            var length = Math.Min(_rest.Count, PacketBatch.MaxBytes - bytes);
            packets.Add(length == _rest.Array!.Length ? _rest.Array : _rest[..length].ToArray());
            _rest = _rest[length..];
        }

        return new PacketBatch(_sequence++, [.. packets], IsCut: _rest.Count > 0, IsLast: false);
    }
}

/// <summary>Gives back the whole packets that a <see cref="PacketBatcher"/> was given.</summary>
internal sealed class PacketJoiner
{
    private const int MaxPacketBytes = RowFormat.MaxRowBytes + PacketBatch.MaxBytes;

    private readonly List<byte[]> _pieces = [];

    public IEnumerable<byte[]> Join(PacketBatch batch)
    {
        for (var i = 0; i < batch.Packets.Length; i++)
        {
            _pieces.Add(batch.Packets[i]);
            var length = _pieces.Sum(piece => piece.Length);
            if (length > MaxPacketBytes)
                throw new InvalidDataException("A packet of rows is larger than any row may be.");

            if (batch.IsCut && i == batch.Packets.Length - 1)
                break;

            yield return _pieces.Count == 1 ? _pieces[0] : Concatenate(length);
            _pieces.Clear();
        }
    }

    private byte[] Concatenate(int length)
    {
        var (packet, offset) = (new byte[length], 0);
        foreach (var piece in _pieces)
        {
            piece.CopyTo(packet, offset);
            offset += piece.Length;
        }

        return packet;
    }
}
