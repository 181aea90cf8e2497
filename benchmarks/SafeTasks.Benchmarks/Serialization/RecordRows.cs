using System.Buffers;
using BenchmarkDotNet.Attributes;
using MessagePack;
using SafeTasks.Generated.SafeTasksBenchmarksFormatters.SafeTasks_Benchmarks_Serialization;
using SafeTasks.Serialization;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>100,000 records, encoded and decoded as the engines do it: in chunks, through one reused buffer.</summary>
public class RecordRows
{
    private const int RowsInChunk = 1000;

    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Sale[][] _chunks =
    [
        .. Enumerable.Range(0, 100_000)
            .Select(i => new Sale(i, $"customer-{i % 5000}", i % 20, i * 0.25, DateTime.UnixEpoch.AddSeconds(i)))
            .Chunk(RowsInChunk),
    ];

    [Benchmark]
    public int SafeTasks() => _chunks.Sum(chunk =>
    {
        _buffer.ResetWrittenCount();
        RowCodec.Write(SaleFormatter.Instance, chunk, int.MaxValue, int.MaxValue, _buffer, "rows", SafeTaskSerializerOptions.Default);
        return RowCodec.Read(SaleFormatter.Instance, _buffer.WrittenMemory, "rows", SafeTaskSerializerOptions.Default).Length;
    });

    [Benchmark(Baseline = true)]
    public int MessagePack() => _chunks.Sum(chunk =>
    {
        _buffer.ResetWrittenCount();
        MessagePackSerializer.Serialize(_buffer, chunk);
        return MessagePackSerializer.Deserialize<Sale[]>(_buffer.WrittenMemory).Length;
    });
}
