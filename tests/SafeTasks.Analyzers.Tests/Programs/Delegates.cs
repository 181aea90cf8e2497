public partial class Job(int threshold)
{
    private static readonly System.Text.RegularExpressions.Regex Digits = new(@"\d");
    private readonly int _offset = 1;

    [DistributedTask] public static int Twice(int x) => 2 * x;

    [DistributedTask] public static int Times(int x, [Capture] int factor) => factor * x;

    private static async void FireAndForget(int x) => await Task.Delay(x);

    private int Shift(int x) => x + _offset;

    public async Task UndeclaredAsync(SafeTaskEngine engine, Dataset<int> rows, Func<int, int> given, int limit)
    {
        var seen = new List<int>();
        rows.Filter(x => x > threshold && x < limit + _offset); // error SAFE105
        rows.Filter(limit, (x, max) => x < max && x > threshold); // error SAFE105
        rows.Map(x => ToString()); // error SAFE105
        rows.Map(x => seen.Select(y => y + x).Sum()); // error SAFE105
        _ = from n in seen let m = n select rows.Map(x => x + m); // error SAFE105
        rows.Map(Shift); // error SAFE105
        rows.Map(given); // error SAFE105
        rows.Map<int>(limit > 0 ? x => x : x => -x); // error SAFE105
        rows.Map(x => $"{x}").Filter(Digits.IsMatch); // error SAFE105
        await rows.ForEachAsync(seen.Add); // error SAFE105
        await rows.ForEachPartitionAsync(xs => seen.AddRange(xs)); // error SAFE105
        await rows.AggregateAsync(0, (total, x) => total + limit, (a, b) => a + limit); // error SAFE105
        await engine.RunAsync(() => limit); // error SAFE105
        rows.Map(Local); // error SAFE105
        rows.Map(x => Pure(x)); // error SAFE105

        int Local(int x) => x + limit;
        static int Pure(int x) => x;
    }

    public async Task MisfitsAsync(SafeTaskEngine engine, Dataset<int> rows)
    {
        rows.Map((x, index) => x + index); // error SAFE105
        rows.Map(x => null); // error SAFE105
        rows.Map(Times); // error SAFE105
        rows.Map<List<int>>(x => x > 0 ? new() : default); // error SAFE105
        rows.FlatMap(x => [x, x]); // error SAFE105
        rows.FlatMap(x => x); // error SAFE105
        rows.Map(async x => await Task.Delay(x)); // error SAFE105
        rows.Map((int x, [Resource] HttpClient client) => x); // error SAFE105
        await rows.ForEachAsync(x => Task.Delay(x).ConfigureAwait(false)); // error SAFE105
        await rows.ForEachAsync(FireAndForget); // error SAFE105
        await engine.RunAsync(() => new LocalEngine().RunAsync(() => 1)); // error SAFE105
    }

    public async Task UnnameableAsync<T>(SafeTaskEngine engine, Dataset<int> rows, Dataset<T> any, HttpClient client)
    {
        await rows.Map(x => new { x }).Filter(pair => pair.x > 0).CollectAsync(); // error SAFE105
        rows.Map(new { Rate = 2 }, (x, c) => x * c.Rate); // error SAFE105
        any.Map(x => 1);
        rows.Map(x => typeof(T).Name);
        rows.Map(x => Hidden.Value); // error SAFE105
        rows.Map(client, (x, http) => http.Timeout); // error SAFE201
        rows.Filter("ab".Select(c => (int)c), (x, codes) => codes.Contains(x)); // error SAFE201
        rows.Filter((least: 1, codes: "ab".Select(c => (int)c)), (x, c) => c.codes.Contains(x)); // error SAFE201
        await engine.RunAsync(() => Stream.Null); // error SAFE204
        await rows.Map(x => Stream.Null).ReduceAsync((a, b) => a); // error SAFE204
        rows.Map(x => (new List<int>(), x)).ReduceByKey(1, (a, b, c) => a + b); // error SAFE205
    }

    public async Task SoundAsync(SafeTaskEngine engine, Dataset<int> rows, int limit)
    {
        var seen = new List<int>();
        rows.Map(static x => x + 1).Map(Twice).Map(3, Times);
        rows?.Map(delegate (int x) { return x; });
        rows!.Map<List<int>>(x => new(x)).Map<List<int>?>(list => list.Count > 0 ? list : null);
        rows.FlatMap<int>(x => [x, x]);
        rows.Filter((all: seen.AsEnumerable(), few: seen.Take(1).ToList()), (x, c) => c.all.Contains(x));
        rows.Map(x => nameof(limit) + nameof(_offset) + new { x }.x);
        rows.Map(x => (from n in Enumerable.Range(0, x) let m = n * n select m + n).Sum());
        engine.Parallelize(seen.Select(x => x + limit)).WithProgress(new Progress<JobProgress>(_ => { }));
        await Parallel.ForEachAsync(seen, (x, _) => ValueTask.CompletedTask);
        seen.Map(x => x + limit);
    }
}

public class Closed
{
    public static int Level { get; private set; }

    private static int Secret(int x) => x;

    public static void Run(Dataset<int> rows)
    {
        rows.Map(x => Secret(x)); // error SAFE002
        rows.Map(Secret); // error SAFE002
        rows.Map(x => new Row(x)); // error SAFE002
        rows.Map(x => x + Level);
    }

    private sealed record Row(int X);
}

public static class Functional
{
    public static List<int> Map(this List<int> items, Func<int, int> map) => [.. items.Select(map)];
}

file static class Hidden
{
    public static int Value => 1;
}
