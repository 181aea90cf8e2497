namespace SafeTasks.Benchmarks.Engine;

/// <summary>Splits 200,000 lines of ten words, and counts about 20,000 words of which a few are very common.</summary>
internal static partial class WordCount
{
    [DistributedTask] public static partial string[] Split(string line) => line.Split(' ');
    [DistributedTask] public static partial (string, int) Once(string word) => (word, 1);
    [DistributedTask] public static partial int Add(int a, int b) => a + b;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> InMemory(Timing timing)
    {
        await using var engine = new LocalEngine();
        var lines = MakeLines();
        if (!(await OursAsync()).ToHashSet().SetEquals(Plinq()))
            throw new InvalidOperationException("The counts differ.");

        var ratio = await timing.RatioAsync(Work.Async(OursAsync), Work.Sync(Plinq));
        yield return Figure.Ratio("Word count with `ReduceByKey`", "PLINQ `GroupBy`", ratio, target: 0.5);

        Task<IReadOnlyList<(string Key, int Value)>> OursAsync() =>
            engine.Parallelize(lines).FlatMap(new SplitClosure()).Map(new OnceClosure()).ReduceByKey(new AddClosure()).CollectAsync();

        List<(string Key, int Value)> Plinq() =>
            [.. lines.AsParallel().SelectMany(line => Split(line)).GroupBy(word => word).Select(group => (group.Key, group.Count()))];
    }

    private static string[] MakeLines()
    {
        var random = new Random(1);
        string NextWord() => $"w{(int)Math.Pow(20_000, random.NextDouble())}";
        return [.. Enumerable.Range(0, 200_000).Select(_ => string.Join(' ', Enumerable.Range(0, 10).Select(_ => NextWord())))];
    }
}
