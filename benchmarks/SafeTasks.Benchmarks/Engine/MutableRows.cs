namespace SafeTasks.Benchmarks.Engine;

/// <summary>What it costs to save rows that a failed attempt could change.</summary>
internal static partial class MutableRows
{
    private static readonly Parcel[] Rows = [.. Enumerable.Range(0, 1_000_000).Select(i => new Parcel { Label = $"P{i}", Grams = i })];

    [DistributedTask] public static partial long Weigh(Parcel parcel) => parcel.Grams;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Saving(Timing timing)
    {
        await using var retrying = new LocalEngine();
        await using var once = new LocalEngine(new() { MaxAttempts = 1 });
        var ratio = await timing.RatioAsync(Work.Async(() => SumAsync(retrying)), Work.Async(() => SumAsync(once)));
        yield return Figure.Ratio("Map and sum over a million rows of a mutable class", "the same with `MaxAttempts = 1`", ratio);

        static Task<long> SumAsync(LocalEngine engine) =>
            engine.Parallelize(Rows).Map(new WeighClosure()).ReduceAsync(new Pipeline.AddClosure());
    }

    public sealed class Parcel
    {
        public string Label { get; set; } = "";

        public int Grams { get; set; }
    }
}
