using System.Buffers.Binary;
using System.Runtime.InteropServices;
using SafeTasks.Engine;
using SafeTasks.Serialization;

namespace SafeTasks.Spark;

/// <summary>
/// Takes the pairs of a <c>ReduceByKey</c> through Spark's shuffle, for one task. Each pair keeps its position, which is its partition
/// and its place among that partition's keys, so values are merged, and keys come out, in the order of the input.
/// </summary>
internal abstract class Shuffler
{
    public static Shuffler For(RowFormat pairs) =>
        (Shuffler)Activator.CreateInstance(typeof(Shuffler<,>).MakeGenericType(pairs.Type.ClrType.GenericTypeArguments), pairs)!;

    /// <summary>Sends each of a partition's totals to the bucket of its key.</summary>
    public abstract ValueTask ScatterAsync(RowPump totals, int partition, int buckets, ParcelWriter output);

    /// <summary>The pairs of some buckets, whose parcels are sorted by position.</summary>
    public abstract IEnumerable<RowBatch> ReadBuckets(IEnumerable<Parcel> parcels);

    /// <summary>Sends each total of what <see cref="ReadBuckets"/> gave to the position at which its key first appeared.</summary>
    public abstract ValueTask ReturnAsync(RowPump totals, ParcelWriter output);

    /// <summary>The totals in order, from parcels that are sorted by key.</summary>
    public abstract IEnumerable<RowBatch> ReadTotals(IEnumerable<Parcel> parcels);
}

/// <inheritdoc/>
internal sealed class Shuffler<TKey, TValue>(RowFormat format) : Shuffler
{
    private const int PairsGroupedAtOnce = 256 * 1024;

    // Totals return in runs of neighbouring positions, each of which one task sorts in memory.
    private const int RunBits = 16;

    private readonly KeyTable<TKey, long> _firstPositions = new();

    public override ValueTask ScatterAsync(RowPump totals, int partition, int buckets, ParcelWriter output) =>
        SendAsync(totals, output, (key, number) => (StableHash.BucketOf(key, buckets), ((long)partition << 32) + number));

    public override IEnumerable<RowBatch> ReadBuckets(IEnumerable<Parcel> parcels)
    {
        List<long> positions = [];
        List<(TKey Key, TValue)> pairs = [];
        foreach (var parcel in parcels)
        {
            Unpack(parcel.Data, positions, pairs);
            for (var i = 0; i < pairs.Count; i++)
                _firstPositions.FindOrAdd(pairs[i].Key, positions[i]);

            yield return Take(positions, pairs);
        }
    }

    public override ValueTask ReturnAsync(RowPump totals, ParcelWriter output) => SendAsync(totals, output, (_, number) =>
    {
        var position = _firstPositions.Pairs[number].Value;
        return (position >> RunBits, position);
    });

    public override IEnumerable<RowBatch> ReadTotals(IEnumerable<Parcel> parcels)
    {
        List<long> positions = [];
        List<(TKey, TValue)> pairs = [];
        foreach (var parcel in parcels)
        {
            if (positions is [var first, ..] && first >> RunBits != parcel.Key)
                yield return TakeSorted();

            Unpack(parcel.Data, positions, pairs);
        }

        if (pairs.Count > 0)
            yield return TakeSorted();

        RowBatch TakeSorted()
        {
            CollectionsMarshal.AsSpan(positions).Sort(CollectionsMarshal.AsSpan(pairs));
            return Take(positions, pairs);
        }
    }

    private static RowBatch Take(List<long> positions, List<(TKey, TValue)> pairs)
    {
        var rows = new RowBatch(pairs.ToArray());
        positions.Clear();
        pairs.Clear();
        return rows;
    }

    private async ValueTask SendAsync(RowPump totals, ParcelWriter output, Func<TKey, int, (long Key, long Position)> address)
    {
        var block = new RowBlock<(TKey, TValue)>(format: null, copier: null) { MaxRows = PairsGroupedAtOnce, MaxBytes = long.MaxValue };
        totals.Connect(block);
        var number = 0;
        for (var hasMore = true; hasMore;)
        {
            hasMore = await totals.RunAsync();
            var pairs = MemoryMarshal.ToEnumerable(block.Take(isAllThereIs: true).As<(TKey Key, TValue)>(format.Task.Id));
            foreach (var group in pairs.Select(pair => (Pair: pair, To: address(pair.Key, number++))).GroupBy(each => each.To.Key))
                Pack(group.Key, [.. group.Select(each => each.To.Position)], [.. group.Select(each => each.Pair)], output);
        }
    }

    /// <summary>A parcel holds a packet of pairs, their positions, and their number.</summary>
    private void Pack(long key, ReadOnlySpan<long> positions, (TKey, TValue)[] pairs, ParcelWriter output)
    {
        for (var rest = new RowBatch(pairs); !rest.IsEmpty; positions = positions[^rest.Count..])
        {
            using var data = new PooledBuffer(2 * Packet.TargetBytes);
            var sink = format.NewPacketSink(data);
            sink.Rows.PushBatch(ref rest);
            sink.EndChunk();
            var packed = positions[..^rest.Count];
            var trailer = data.GetSpan((packed.Length * sizeof(long)) + sizeof(int));
            MemoryMarshal.AsBytes(packed).CopyTo(trailer);
            BinaryPrimitives.WriteInt32LittleEndian(trailer[(packed.Length * sizeof(long))..], packed.Length);
            data.Advance((packed.Length * sizeof(long)) + sizeof(int));
            output.Add(new Parcel(key, packed[0], data.WrittenSpan.ToArray()));
        }
    }

    private void Unpack(ReadOnlyMemory<byte> data, List<long> positions, List<(TKey, TValue)> pairs)
    {
        var count = BinaryPrimitives.ReadInt32LittleEndian(data.Span[^sizeof(int)..]);
        var packet = data[..^((count * sizeof(long)) + sizeof(int))];
        positions.AddRange(MemoryMarshal.Cast<byte, long>(data.Span[packet.Length..^sizeof(int)]));
        while (!packet.IsEmpty)
            pairs.AddRange(PacketRows.ReadChunk(ref packet, format).As<(TKey, TValue)>(format.Task.Id).Span);
    }
}
