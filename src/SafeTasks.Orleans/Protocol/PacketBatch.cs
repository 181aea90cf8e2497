using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>The rows that one call carries. If <paramref name="IsCut"/>, its last packet goes on in the next batch.</summary>
/// <remarks>The sender disposes it once it is known to have arrived, since a call may have to be repeated.</remarks>
[GenerateSerializer, Immutable, Alias("SafeTasks.PacketBatch")]
internal sealed record PacketBatch(int Sequence, Packet[] Packets, bool IsCut, bool IsLast) : IDisposable
{
    /// <summary>No call carries much more than this, however large a row, closure or broadcast is.</summary>
    public const int MaxBytes = 512 * 1024;

    /// <summary>False once it has been serialized. Within a silo, Orleans hands over the very object.</summary>
    [field: NonSerialized]
    public bool IsSenders { get; init; }

    public int CountBytes() => Packets.Sum(packet => packet.Length);

    /// <summary>A batch that is the receiver's own. It must be taken before the sender is told that this one has arrived.</summary>
    public PacketBatch Receive() =>
        IsSenders ? new(Sequence, Array.ConvertAll(Packets, packet => Packet.CopyOf(packet.Bytes.Span)), IsCut, IsLast) : this;

    public void Dispose() => Array.ForEach(Packets, packet => packet.Dispose());
}

/// <summary>Groups small packets into batches, and cuts large ones.</summary>
internal sealed class PacketBatcher(PacketEncoder encoder)
{
    private int _sequence;
    private Packet? _packet;
    private int _taken;

    public async ValueTask<PacketBatch> NextAsync()
    {
        List<Packet> packets = [];
        for (var bytes = 0; bytes < PacketBatch.MaxBytes / 2; bytes += packets[^1].Length)
        {
            if ((_packet ??= await encoder.NextAsync()) is not { } packet)
                return new(_sequence++, [.. packets], IsCut: false, IsLast: true) { IsSenders = true };

            packets.Add(Take(packet, room: PacketBatch.MaxBytes - bytes));
        }

        return new(_sequence++, [.. packets], IsCut: _packet is not null, IsLast: false) { IsSenders = true };
    }

    private Packet Take(Packet whole, int room)
    {
        var piece = _taken == 0 && whole.Length <= room
            ? whole
            : Packet.CopyOf(whole.Bytes.Span.Slice(_taken, Math.Min(room, whole.Length - _taken)));
        _taken += piece.Length;
        if (_taken == whole.Length)
            (_packet, _taken) = (null, 0);

        return piece;
    }
}

/// <summary>Gives back the whole packets that a <see cref="PacketBatcher"/> was given.</summary>
internal sealed class PacketJoiner
{
    private const int MaxPacketBytes = RowFormat.MaxRowBytes + PacketBatch.MaxBytes;

    private readonly List<Packet> _pieces = [];

    public IEnumerable<Packet> Join(PacketBatch batch)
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

    private Packet Concatenate(int length)
    {
        var (packet, offset) = (new Packet(length), 0);
        foreach (var piece in _pieces)
        {
            piece.Bytes.CopyTo(packet.Bytes[offset..]);
            offset += piece.Length;
        }

        return packet;
    }
}
