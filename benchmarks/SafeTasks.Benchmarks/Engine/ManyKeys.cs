namespace SafeTasks.Benchmarks.Engine;

/// <summary>Reduces four million pairs to two million keys, each of which comes in two partitions.</summary>
internal static partial class ManyKeys
{
    private const int Keys = 2_000_000;

    [DistributedTask] public static partial (long, long) Pair(int x) => (x % Keys * 7919L, 1);
    [DistributedTask] public static partial long Add(long a, long b) => a + b;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Partitions(Timing timing)
    {
        await using var engine = new LocalEngine();
        var ratio = await timing.RatioAsync(Work.Async(() => ReduceAsync(5000)), Work.Async(() => ReduceAsync(8)));
        yield return Figure.Ratio("`ReduceByKey` of two million keys in 5,000 partitions", "the same in 8", ratio, target: 2);

        async Task ReduceAsync(int partitions)
        {
            var pairs = engine.Parallelize(Enumerable.Range(0, 2 * Keys), partitions).Map(new PairClosure());
            if ((await pairs.ReduceByKey(new AddClosure()).CollectAsync()).Count(total => total.Value == 2) != Keys)
                throw new InvalidOperationException("The totals are wrong.");
        }
    }
}
