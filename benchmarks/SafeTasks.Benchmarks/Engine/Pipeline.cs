using BenchmarkDotNet.Attributes;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Map, filter, map and sum over 20 million longs.</summary>
public partial class Pipeline
{
    public const int Rows = 20_000_000;

    private readonly LocalEngine _engine = new();
    private readonly long[] _rows = [.. Enumerable.Range(0, Rows).Select(i => (long)i)];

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

    [GlobalSetup]
    public async Task CheckThatAllAgree()
    {
        if (new[] { await SafeTasks(), Plinq(), await SafeTasksRecords(), PlinqRecords(), await SafeTasksAsync() }.Distinct().Count() != 1)
            throw new InvalidOperationException("The pipelines give different sums.");
    }

    [GlobalCleanup]
    public void Stop() => _engine.Dispose();

    [Benchmark]
    public Task<long> SafeTasks() => _engine.Parallelize(_rows)
        .Map(new ScaleClosure(3)).Filter(new IsEvenClosure()).Map(new ShiftClosure()).ReduceAsync(new AddClosure());

    [Benchmark(Baseline = true)]
    public long Plinq() => _rows.AsParallel().Select(x => Scale(x, 3)).Where(x => IsEven(x)).Select(x => Shift(x)).Sum();

    [Benchmark]
    public Task<long> SafeTasksRecords() => _engine.Parallelize(_rows)
        .Map(new ToReadingClosure(3)).Filter(new IsEvenReadingClosure()).Map(new FromReadingClosure()).ReduceAsync(new AddClosure());

    [Benchmark]
    public long PlinqRecords() =>
        _rows.AsParallel().Select(x => ToReading(x, 3)).Where(x => IsEvenReading(x)).Select(x => FromReading(x)).Sum();

    [Benchmark]
    public Task<long> SafeTasksAsync() => _engine.Parallelize(_rows)
        .Map(new ScaleAsyncClosure(3)).Filter(new IsEvenAsyncClosure()).Map(new ShiftAsyncClosure()).ReduceAsync(new AddClosure());
}

public sealed record Reading(long Id, long Value);
