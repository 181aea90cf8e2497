using Apache.Arrow;
using Apache.Arrow.Types;

namespace SafeTasks.Spark;

/// <summary>Encoded rows as one row of a table, which is all that Spark sees of them. It can group and sort by the two numbers.</summary>
internal readonly record struct Parcel(long Key, long Position, byte[] Data)
{
    public static Schema Schema { get; } = new(
        [
            new Field("key", Int64Type.Default, nullable: true),
            new Field("position", Int64Type.Default, nullable: true),
            new Field("data", BinaryType.Default, nullable: true),
        ],
        metadata: null);

    public static IEnumerable<Parcel> AllIn(RecordBatch batch)
    {
        var (keys, positions, data) = ((Int64Array)batch.Column(0), (Int64Array)batch.Column(1), (BinaryArray)batch.Column(2));
        for (var row = 0; row < batch.Length; row++)
            yield return new(keys.Values[row], positions.Values[row], data.GetBytes(row).ToArray());
    }

    public static RecordBatch ToBatch(IReadOnlyList<Parcel> parcels)
    {
        var keys = new Int64Array.Builder().AppendRange(parcels.Select(parcel => parcel.Key));
        var positions = new Int64Array.Builder().AppendRange(parcels.Select(parcel => parcel.Position));
        var data = new BinaryArray.Builder();
        foreach (var parcel in parcels)
            data.Append(parcel.Data.AsSpan());

        return new RecordBatch(Schema, [keys.Build(), positions.Build(), data.Build()], parcels.Count);
    }
}

/// <summary>Gathers parcels into batches of about a megabyte.</summary>
/// <param name="send">Takes a batch, and disposes it.</param>
internal sealed class ParcelWriter(Action<RecordBatch> send)
{
    private const int BatchBytes = 1024 * 1024;

    private readonly List<Parcel> _parcels = [];
    private long _bytes;

    public void Add(Parcel parcel)
    {
        _parcels.Add(parcel);
        if ((_bytes += parcel.Data.Length) >= BatchBytes)
            Flush();
    }

    public void Flush()
    {
        if (_parcels.Count > 0)
            send(Parcel.ToBatch(_parcels));

        _parcels.Clear();
        _bytes = 0;
    }
}
