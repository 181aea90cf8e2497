public partial class Job(int threshold)
{
    private readonly int _offset = 1;

    [DistributedTask] public static int Twice(int x) => 2 * x;

    private int Shift(int x) => x + _offset;

    public async Task RunAsync(SafeTaskEngine engine, Dataset<int> rows, Dataset<(string, int)> pairs, Func<int, int> given, int limit)
    {
        var seen = new List<int>();
        rows.Filter(x => x > threshold && x < limit + _offset); // error SAFE105
        rows.Map(static x => x + 1); // error SAFE105
        rows.Map(async x => await Task.FromResult(x)); // error SAFE105
        rows?.Map(delegate (int x) { return x; }); // error SAFE105
        rows!.FlatMap(x => new[] { x }); // error SAFE105
        rows.MapPartitions(xs => xs.Skip(1)); // error SAFE105
        rows.Map((x, index) => x + index); // error SAFE105
        rows.Map(x => null); // error SAFE105
        rows.Map<int>(limit > 0 ? x => x : x => -x); // error SAFE105
        rows.FlatMap(x => [x, x]); // error SAFE105
        rows.FlatMap(async x => await Task.FromResult(new[] { x })); // error SAFE105
        await rows.ForEachAsync(async (x, token) => await Task.Delay(x, token)); // error SAFE105
        await engine.RunAsync(token => Task.Delay(1, token)); // error SAFE105
        rows.Map(Shift); // error SAFE105
        rows.Map(Twice); // error SAFE105
        rows.Map(Local); // error SAFE105
        rows.Map(given); // error SAFE105
        pairs.ReduceByKey((a, b) => a + b); // error SAFE105
        await rows.ReduceAsync(Math.Max); // error SAFE105
        await rows.ForEachAsync(seen.Add); // error SAFE105
        await rows.ForEachPartitionAsync(xs => seen.AddRange(xs)); // error SAFE105
        await engine.RunAsync(() => limit); // error SAFE105

        engine.Parallelize(seen.Select(x => x + limit)).WithProgress(new Progress<JobProgress>(_ => { }));
        await Parallel.ForEachAsync(seen, (x, _) => ValueTask.CompletedTask);
        seen.Map(x => x + limit);

        int Local(int x) => x + limit;
    }
}

public static class Functional
{
    public static List<int> Map(this List<int> items, Func<int, int> map) => [.. items.Select(map)];
}
