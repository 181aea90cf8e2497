using System.Text;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Counts the words of a file in the page cache: about 20,000 different ones, a few very common and some not ASCII.</summary>
internal static partial class FileWordCount
{
    private const int Megabyte = 1024 * 1024;

    [DistributedTask] public static partial string[] Split(string line) => line.Split(' ');
    [DistributedTask] public static partial (string, int) Once(string word) => (word, 1);
    [DistributedTask] public static partial int Add(int a, int b) => a + b;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> ReadLines(Timing timing)
    {
        await using var engine = new LocalEngine();
        var path = Path.GetTempFileName();
        try
        {
            // This warms both up.
            var text = MakeText(8 * Megabyte);
            File.WriteAllBytes(path, text);
            for (var i = 0; i < 3; i++)
            {
                if (!(await OursAsync(engine, path)).ToHashSet().SetEquals(Plinq(path)))
                    throw new InvalidOperationException("The counts differ.");
            }

            while (new FileInfo(path).Length < (timing.IsShort ? 32 : 1024) * Megabyte)
                File.AppendAllBytes(path, text);

            // A gigabyte takes long enough to even out the machine's noise in one round.
            var ratio = await Timing.RatioAsync(
                () => timing.SecondsForUnitAsync(Work.Async(() => OursAsync(engine, path))),
                () => timing.SecondsForUnitAsync(Work.Sync(() => Plinq(path))),
                rounds: timing.IsShort ? 3 : 1);
            var work = $"Word count from a {(timing.IsShort ? "32 MB" : "1 GB")} file with `ReadLines`";
            yield return Figure.Ratio(work, "`File.ReadLines` with PLINQ `GroupBy`", ratio, target: 0.4);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static Task<IReadOnlyList<(string Key, int Value)>> OursAsync(LocalEngine engine, string path) =>
        engine.ReadLines(path).FlatMap(new SplitClosure()).Map(new OnceClosure()).ReduceByKey(new AddClosure()).CollectAsync();

    /// <summary>Each group holds a byte for each occurrence. Holding the words themselves would take gigabytes, and longer.</summary>
    private static List<(string Key, int Value)> Plinq(string path) =>
    [
        .. File.ReadLines(path).AsParallel()
            .SelectMany(line => Split(line))
            .GroupBy(word => word, _ => true)
            .Select(group => (group.Key, group.Count())),
    ];

    /// <summary>Endless lines, which are the same in every run.</summary>
    internal static IEnumerable<string> MakeLines()
    {
        var random = new Random(1);
        var words = Enumerable.Range(0, 20_000)
            .Select(_ => random.GetString("abcdefghijklmnopqrstuvwxyzé", random.Next(2, 11)))
            .ToList();
        while (true)
            yield return string.Join(' ', Enumerable.Range(0, random.Next(1, 20)).Select(_ => NextWord()));

        string NextWord() => words[(int)Math.Pow(words.Count, random.NextDouble()) - 1];
    }

    private static byte[] MakeText(int length)
    {
        var text = new StringBuilder();
        foreach (var line in MakeLines().TakeWhile(_ => text.Length < length))
            text.Append(line).Append('\n');

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
