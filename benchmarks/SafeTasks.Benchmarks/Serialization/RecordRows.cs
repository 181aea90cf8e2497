using System.Buffers;
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Generated.SafeTasksBenchmarksFormatters.SafeTasks_Benchmarks_Serialization;
using SafeTasks.Serialization;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>Records, encoded and decoded as the engines do it: in chunks, through one reused buffer.</summary>
internal static class RecordRows
{
    private const int Rows = 20_000, RowsInChunk = 1000;

    [Benchmark]
    public static IAsyncEnumerable<Figure> Flat(Timing timing) =>
        CompareAsync("Flat record rows", SaleFormatter.Instance, Sale.Sample, timing);

    [Benchmark]
    public static IAsyncEnumerable<Figure> Nested(Timing timing) => CompareAsync(
        "Record rows with nested records, nullables, enums, lists and non-ASCII text", OrderFormatter.Instance, Order.Sample, timing);

    /// <summary>A basket could reach one of its lines twice, so its task's formatter tracks objects, as this one does.</summary>
    [Benchmark]
    public static IAsyncEnumerable<Figure> Tracked(Timing timing) => CompareAsync(
        "Rows of mutable classes, whose identity only SafeTasks keeps", Formatters.Graph(BasketFormatter.Instance), Basket.Sample, timing);

    private static async IAsyncEnumerable<Figure> CompareAsync<T>(
        string name, Formatter<T> formatter, Func<Random, T> sample, Timing timing)
    {
        var random = new Random(1);
        var chunks = Enumerable.Range(0, Rows).Select(_ => sample(random)).Chunk(RowsInChunk).ToList();
        var options = SafeTaskSerializerOptions.Default;
        using var packet = new PooledBuffer(initialBytes: 4096);
        var ours = Work.Sync(units: Rows, operation: () => chunks.Sum(chunk =>
        {
            packet.Length = 0;
            var writer = new RowWriter<T>(formatter, packet, int.MaxValue, "rows", options);
            writer.Write(chunk, untilLength: int.MaxValue);
            writer.EndChunk();
            return RowCodec.Read(formatter, packet.Written, "rows", options).Length;
        }));

        var buffer = new ArrayBufferWriter<byte>();
        var peer = Work.Sync(units: Rows, operation: () => chunks.Sum(chunk =>
        {
            buffer.ResetWrittenCount();
            MessagePackSerializer.Serialize(buffer, chunk);
            return MessagePackSerializer.Deserialize<T[]>(buffer.WrittenMemory).Length;
        }));
        var ratio = await timing.RatioAsync(ours, peer);
        yield return Figure.Ratio($"{name}, to bytes and back", "`MessagePackSerializer`", ratio, target: 0.5);
    }
}
