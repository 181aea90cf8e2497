using BenchmarkDotNet.Attributes;
using MemoryPack;
using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>A million doubles, written to a byte array and read back.</summary>
public class LargeBroadcast
{
    private readonly double[] _weights = [.. Enumerable.Range(0, 1_000_000).Select(i => Math.Sin(i))];

    [Benchmark]
    public object SafeTasks() =>
        SafeTaskSerializer.Deserialize<Tasks.WeighClosure>(SafeTaskSerializer.Serialize(new Tasks.WeighClosure(Broadcast.Of(_weights))));

    [Benchmark(Baseline = true)]
    public object? MemoryPack() => MemoryPackSerializer.Deserialize<double[]>(MemoryPackSerializer.Serialize(_weights));

    [Benchmark]
    public object MessagePack() => MessagePackSerializer.Deserialize<double[]>(MessagePackSerializer.Serialize(_weights));
}
