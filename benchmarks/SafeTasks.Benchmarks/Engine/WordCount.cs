using BenchmarkDotNet.Attributes;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Splits 200,000 lines of ten words, and counts about 20,000 words of which a few are very common.</summary>
public partial class WordCount
{
    private readonly LocalEngine _engine = new();
    private readonly string[] _lines = MakeLines();

    [DistributedTask] public static partial string[] Split(string line) => line.Split(' ');
    [DistributedTask] public static partial (string, int) Once(string word) => (word, 1);
    [DistributedTask] public static partial int Add(int a, int b) => a + b;

    [GlobalSetup]
    public async Task CheckThatBothAgree()
    {
        if (!(await SafeTasks()).ToHashSet().SetEquals(Plinq()))
            throw new InvalidOperationException("The counts differ.");
    }

    [GlobalCleanup]
    public void Stop() => _engine.Dispose();

    [Benchmark]
    public Task<IReadOnlyList<(string Key, int Value)>> SafeTasks() =>
        _engine.Parallelize(_lines).FlatMap(new SplitClosure()).Map(new OnceClosure()).ReduceByKey(new AddClosure()).CollectAsync();

    [Benchmark(Baseline = true)]
    public List<(string Key, int Value)> Plinq() =>
        [.. _lines.AsParallel().SelectMany(line => Split(line)).GroupBy(word => word).Select(group => (group.Key, group.Count()))];

    private static string[] MakeLines()
    {
        var random = new Random(1);
        string NextWord() => $"w{(int)Math.Pow(20_000, random.NextDouble())}";
        return [.. Enumerable.Range(0, 200_000).Select(_ => string.Join(' ', Enumerable.Range(0, 10).Select(_ => NextWord())))];
    }
}
