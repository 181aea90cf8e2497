using MemoryPack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>A million doubles, written to a byte array and read back.</summary>
internal static class LargeBroadcast
{
    [Benchmark]
    public static async IAsyncEnumerable<Figure> MemoryPack(Timing timing)
    {
        double[] weights = [.. Enumerable.Range(0, 1_000_000).Select(i => Math.Sin(i))];
        var ours = Work.Sync(() => SafeTaskSerializer.Deserialize<Tasks.WeighClosure>(
            SafeTaskSerializer.Serialize(new Tasks.WeighClosure(Broadcast.Of(weights)))));
        var peer = Work.Sync(() => MemoryPackSerializer.Deserialize<double[]>(MemoryPackSerializer.Serialize(weights)));
        var ratio = await timing.RatioAsync(ours, peer);
        yield return Figure.Ratio("A broadcast of a million doubles, to bytes and back", "MemoryPack", ratio, target: 1.5);
    }
}
