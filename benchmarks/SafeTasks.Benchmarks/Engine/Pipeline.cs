namespace SafeTasks.Benchmarks.Engine;

/// <summary>Map, filter, map and sum over 20 million longs.</summary>
internal static partial class Pipeline
{
    private static readonly long[] Rows = [.. Enumerable.Range(0, 20_000_000).Select(i => (long)i)];

    [DistributedTask] public static partial long Scale(long x, [Capture] long factor) => x * factor;
    [DistributedTask] public static partial bool IsEven(long x) => (x & 1) == 0;
    [DistributedTask] public static partial long Shift(long x) => x + 7;
    [DistributedTask] public static partial long Add(long a, long b) => a + b;

    [DistributedTask] public static partial Reading ToReading(long x, [Capture] long factor) => new(x, x * factor);
    [DistributedTask] public static partial bool IsEvenReading(Reading reading) => (reading.Value & 1) == 0;
    [DistributedTask] public static partial long FromReading(Reading reading) => reading.Value + 7;

    [DistributedTask] public static partial ValueTask<long> ScaleAsync(long x, [Capture] long factor) => new(x * factor);
    [DistributedTask] public static partial ValueTask<bool> IsEvenAsync(long x) => new((x & 1) == 0);
    [DistributedTask] public static partial ValueTask<long> ShiftAsync(long x) => new(x + 7);

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Longs(Timing timing)
    {
        var ratio = await RatioAsync(timing, SumAsync, Plinq);
        yield return Figure.Ratio("Map, filter, map and sum over 20 million longs", "PLINQ", ratio, target: 0.18);

        await using var engine = new LocalEngine();
        var bytes = await Work.Async(() => SumAsync(engine.Parallelize(Rows)), Rows.Length).AllocatedBytesAsync(repeats: 2);
        yield return Figure.Amount("Memory allocated for each of those rows", bytes, "bytes", target: 0.1);

        static Task<long> SumAsync(Dataset<long> rows) =>
            rows.Map(new ScaleClosure(3)).Filter(new IsEvenClosure()).Map(new ShiftClosure()).ReduceAsync(new AddClosure());
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Inline(Timing timing)
    {
        var ratio = await RatioAsync(
            timing,
            rows => rows.Map(3L, (x, factor) => x * factor).Filter(x => (x & 1) == 0).Map(x => x + 7).ReduceAsync((a, b) => a + b),
            Plinq);
        yield return Figure.Ratio("That pipeline with inline tasks", "PLINQ", ratio, target: 0.18);
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Records(Timing timing)
    {
        var ratio = await RatioAsync(
            timing,
            rows => rows
                .Map(new ToReadingClosure(3)).Filter(new IsEvenReadingClosure()).Map(new FromReadingClosure())
                .ReduceAsync(new AddClosure()),
            () => Rows.AsParallel().Select(x => ToReading(x, 3)).Where(x => IsEvenReading(x)).Select(x => FromReading(x)).Sum());
        yield return Figure.Ratio("That pipeline with a record for each row", "PLINQ", ratio, target: 0.7);
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> ValueTasks(Timing timing)
    {
        var ratio = await RatioAsync(
            timing,
            rows => rows
                .Map(new ScaleAsyncClosure(3)).Filter(new IsEvenAsyncClosure()).Map(new ShiftAsyncClosure())
                .ReduceAsync(new AddClosure()),
            Plinq);
        yield return Figure.Ratio("That pipeline with `ValueTask` tasks that complete at once", "PLINQ, synchronous", ratio, target: 1);
    }

    private static long Plinq() => Rows.AsParallel().Select(x => Scale(x, 3)).Where(x => IsEven(x)).Select(x => Shift(x)).Sum();

    private static async Task<double> RatioAsync(Timing timing, Func<Dataset<long>, Task<long>> ours, Func<long> peer)
    {
        await using var engine = new LocalEngine();
        var rows = engine.Parallelize(Rows);
        return await ours(rows) == peer()
            ? await timing.RatioAsync(Work.Async(() => ours(rows)), Work.Sync(peer))
            : throw new InvalidOperationException("The pipelines give different sums.");
    }
}

public sealed record Reading(long Id, long Value);
