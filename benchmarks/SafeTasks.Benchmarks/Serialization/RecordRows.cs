using System.Buffers;
using MessagePack;
using SafeTasks.Generated.SafeTasksBenchmarksFormatters.SafeTasks_Benchmarks_Serialization;
using SafeTasks.Serialization;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>100,000 records, encoded and decoded as the engines do it: in chunks, through one reused buffer.</summary>
internal static class RecordRows
{
    private const int RowsInChunk = 1000;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Flat(Timing timing)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var packet = new PooledBuffer(initialBytes: 4096);
        var chunks = Enumerable.Range(0, 100_000)
            .Select(i => new Sale(i, $"customer-{i % 5000}", i % 20, i * 0.25, DateTime.UnixEpoch.AddSeconds(i)))
            .Chunk(RowsInChunk)
            .ToList();
        var ours = Work.Sync(() => chunks.Sum(chunk =>
        {
            packet.Length = 0;
            var writer = new RowWriter<Sale>(SaleFormatter.Instance, packet, int.MaxValue, "rows", SafeTaskSerializerOptions.Default);
            writer.Write(chunk, untilLength: int.MaxValue);
            writer.EndChunk();
            return RowCodec.Read(SaleFormatter.Instance, packet.Written, "rows", SafeTaskSerializerOptions.Default).Length;
        }));
        var peer = Work.Sync(() => chunks.Sum(chunk =>
        {
            buffer.ResetWrittenCount();
            MessagePackSerializer.Serialize(buffer, chunk);
            return MessagePackSerializer.Deserialize<Sale[]>(buffer.WrittenMemory).Length;
        }));
        var ratio = await timing.RatioAsync(ours, peer);
        yield return Figure.Ratio("Flat record rows, to bytes and back", "`MessagePackSerializer`", ratio, target: 0.6);
    }
}
