using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests;

/// <summary>These look at the whole process, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(ReduceByKeyTests), DisableParallelization = true), Collection(nameof(ReduceByKeyTests))]
public sealed partial class ReduceByKeyTests
{
    [WorkerLocal] private static long s_hashes;
    [WorkerLocal] private static long s_comparisons;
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

    [Fact]
    public async Task Keys_with_one_hash_code_are_not_all_compared_with_each_other()
    {
        await using var engine = new LocalEngine();

        await AssertSpreadAsync(bits => bits);
        await AssertSpreadAsync(bits => (long?)bits);
        await AssertSpreadAsync(bits => ("cell", (ulong)bits));
        await AssertSpreadAsync(bits => new Cell((Wide)bits));
        await AssertSpreadAsync(bits => KeyValuePair.Create("cell", bits));
        await AssertSpreadAsync(BitConverter.Int64BitsToDouble);
        await AssertSpreadAsync(bits => (decimal)bits);
        await AssertSpreadAsync(bits => (Int128)bits);
        await AssertSpreadAsync(bits => new DateTime(bits));
        await AssertSpreadAsync(bits => new Guid((int)bits, (short)bits, 0, new byte[8]));

        async Task AssertSpreadAsync<TKey>(Func<long, TKey> keyOf)
        {
            s_comparisons = 0;
            var pairs = Enumerable.Range(0, 4000).Select(x => ((default(Compared), keyOf(x % 2000 * 0x1_0000_0001L)), 1)).ToList();

            var totals = await engine.Parallelize(pairs, 2).ReduceByKey(new Basics.SumClosure()).CollectAsync();

            Assert.Equal(2000, totals.Count(total => total.Value == 2));
            Assert.InRange(s_comparisons, 1, 10 * pairs.Count);
        }
    }

    [Fact]
    public async Task Equal_keys_with_other_bits_stay_one_key_among_those()
    {
        await using var engine = new LocalEngine();
        var noon = new DateTimeOffset(2024, 5, 6, 12, 0, 0, TimeSpan.Zero);
        var pairs = Enumerable.Range(0, 50).Select(x => x * 0x1_0000_0001L).SelectMany(bits => new[]
        {
            ((bits, 0.0, 1.0m, noon, new Name("a")), 1),
            ((bits, -0.0, 1.00m, noon.ToOffset(TimeSpan.FromHours(2)), new Name("A")), 1),
        });

        var totals = await engine.Parallelize(pairs.ToList(), 1).ReduceByKey(new Basics.SumClosure()).CollectAsync();

        Assert.Equal(Enumerable.Repeat(2, 50), totals.Select(total => total.Value));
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

    private enum Wide : long;

    private sealed record Cell(Wide Bits);

    private sealed record Name(string Text)
    {
        public bool Equals(Name? other) => StringComparer.OrdinalIgnoreCase.Equals(Text, other?.Text);

        public override int GetHashCode() => StringComparer.OrdinalIgnoreCase.GetHashCode(Text);
    }

    /// <summary>At the start of a key, it counts how often keys are compared.</summary>
    private readonly record struct Compared
    {
        public bool Equals(Compared other) => Interlocked.Increment(ref s_comparisons) > 0;

        public override int GetHashCode() => 0;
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
