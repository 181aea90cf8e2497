using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests;

/// <summary>These look at the whole process, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(ReduceByKeyTests), DisableParallelization = true), Collection(nameof(ReduceByKeyTests))]
public sealed partial class ReduceByKeyTests
{
    [WorkerLocal] private static long s_hashes;
    [WorkerLocal] private static long s_peakBytes;
    [WorkerLocal] private static int s_rowsSeen;

    public ReduceByKeyTests()
    {
        s_peakBytes = 0;
        s_rowsSeen = 0;
    }

    [Fact]
    public async Task Many_partitions_take_little_more_work_than_few()
    {
        await using var engine = new LocalEngine(new() { Parallelism = 2 });
        var few = await CountHashesAsync(partitions: 8);
        Assert.InRange(await CountHashesAsync(partitions: 2000), 1, 2 * few);

        async Task<long> CountHashesAsync(int partitions)
        {
            s_hashes = 0;
            var pairs = engine.Parallelize(Enumerable.Range(0, 40_000), partitions).Map(new CountedPairClosure());
            Assert.Equal(30_000, await pairs.ReduceByKey(new Basics.SumClosure()).CountAsync());
            return s_hashes;
        }
    }

    [Fact]
    public async Task The_driver_holds_little_more_than_the_result()
    {
        const int Keys = 700_000;
        await using var engine = new LocalEngine(new() { Parallelism = 2, Strict = true });
        var pairs = engine.Parallelize(Enumerable.Range(0, 2 * Keys), 200).Map(new WidePairClosure(Keys));
        var before = GC.GetTotalMemory(forceFullCollection: true);

        var totals = await pairs.ReduceByKey(new AddAndWeighClosure()).CollectAsync();

        Assert.Equal(Keys, totals.Count(total => total.Value == 2));
        Assert.InRange(s_peakBytes, 1, before + (2.5 * Keys * (2 * sizeof(long))));
    }

    [Fact]
    public async Task Output_behind_a_slow_partition_waits_outside_memory()
    {
        const int Partitions = 100;
        await using var engine = new LocalEngine(new() { Parallelism = 2 });
        var pairs = engine.Parallelize(Enumerable.Range(0, Partitions), Partitions).Map(new LargePairClosure(Partitions));
        var before = GC.GetTotalMemory(forceFullCollection: true);

        var totals = await pairs.ReduceByKey(new LastClosure()).CollectAsync();

        Assert.Equal([98, 99], totals.Select(total => (int)total.Value[^1]));
        Assert.InRange(s_peakBytes, 1, before + (Partitions * 1_000_000 / 2));
    }

    [Fact]
    public async Task Keys_of_every_length_and_with_equal_hash_codes_are_told_apart()
    {
        await using var engine = new LocalEngine();
        var random = new Random(14);
        var words = Enumerable.Range(0, 30_000).Select(_ => (random.GetString("ab\0", random.Next(14)), 1)).ToList();
        var longs = Enumerable.Range(0, 2000).Select(x => (x % 500 * 0x1_0000_0001L, 1)).ToList();

        Assert.Equal(
            words.CountBy(word => word.Item1).Select(count => (count.Key, count.Value)),
            await engine.Parallelize(words, 7).ReduceByKey(new Basics.SumClosure()).CollectAsync());
        Assert.Equal(
            longs[..500].Select(pair => (pair.Item1, 4)),
            await engine.Parallelize(longs, 3).ReduceByKey(new Basics.SumClosure()).CollectAsync());
    }

    [DistributedTask]
    private static (CountedKey, int) CountedPair(int x) => (new CountedKey(x % 30_000), 1);

    [DistributedTask]
    private static (long, long) WidePair(int x, [Capture] int keys) => (x % keys, 1);

    [DistributedTask]
    private static byte[] Last(byte[] a, byte[] b) => b;

    [DistributedTask]
    private static long AddAndWeigh(long a, long b)
    {
        if (Interlocked.Increment(ref s_rowsSeen) % 100_000 == 0)
            s_peakBytes = Math.Max(s_peakBytes, GC.GetTotalMemory(forceFullCollection: true));

        return a + b;
    }

    [DistributedTask]
    private static async Task<(int, byte[])> LargePair(int x, [Capture] int partitions)
    {
        Interlocked.Increment(ref s_rowsSeen);
        if (x == 0)
        {
            await Probe.UntilAsync(() => Volatile.Read(ref s_rowsSeen) >= partitions);
            s_peakBytes = GC.GetTotalMemory(forceFullCollection: true);
        }

        var value = new byte[1_000_000];
        value[^1] = (byte)x;
        return (x % 2, value);
    }

    internal readonly record struct CountedKey(int Value)
    {
        public override int GetHashCode()
        {
            Interlocked.Increment(ref s_hashes);
            return Value;
        }
    }
}
