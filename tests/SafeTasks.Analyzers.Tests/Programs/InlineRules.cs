using System.Collections.Concurrent;

public sealed class Guest
{
    public int Id { get; set; }
}

public static partial class Job
{
    private static readonly ConcurrentDictionary<int, int> Squares = [], Results = [];
    private static int s_rate, s_rows;

    public static void Configure(int rate) => s_rate = rate;

    private static int Scale(int x) => x * s_rate;
    private static void Keep(int x, List<int> kept) => kept.Add(x);
    private static bool IsListed(Guest guest, List<Guest> list) => list.Contains(guest);

    [DistributedTask] public static int Declared(int x) => x * s_rate; // error SAFE102

    public static void Lambdas(SafeTaskEngine engine, Dataset<int> rows, List<int> list, Broadcast<List<int>> shared)
    {
        rows.Map(x => x * s_rate); // error SAFE102
        rows.Map(x => Scale(x) + Scale(1)); // error SAFE102
        rows.Map(x => ++s_rows); // error SAFE103
        rows.ForEachAsync(list, (x, kept) => kept.Add(x)); // error SAFE104
        rows.ForEachAsync(0, (x, total) => { total += x; }); // error SAFE104
        rows.Filter((limit: 1, shared), (x, c) => c.shared.Value.Remove(x)); // error SAFE104
        rows.Map(x => $"{x}".GetHashCode()); // warning SAFE106
        rows.Map(x => DateTime.Now.Hour); // warning SAFE106
        rows.Map(x => new HttpClient().Timeout); // warning SAFE302
        rows.MapPartitions(all => all.Select(x => new HttpClient().Timeout)); // warning SAFE302
        rows.AggregateAsync(0, (sum, x) => sum + x, (a, b) => a + b + s_rate); // error SAFE102
        engine.RunAsync(list, kept => kept.Add(1)); // error SAFE104
        rows.Map(x => Math.Max(
            x,
            s_rate)); // error SAFE102

        rows.Map(x => Squares.GetOrAdd(x, key => key * key));
        rows.Map(s_rate, (x, rate) => x * rate);
        rows.Map(2, (x, step) => { step *= 2; return x + step; });
        rows.AggregateAsync(new List<int>(), (all, x) => { all.Add(x); return all; }, (a, b) => { a.AddRange(b); return a; });
        engine.RunAsync(list, own => { own.Sort(); return own[0]; });
        engine.RunAsync(() => new HttpClient().Timeout);
    }

    public static void MethodGroups(Dataset<int> rows, Dataset<Guest> guests, List<int> list, List<Guest> invited)
    {
        rows.Map(Scale); // error SAFE102
        rows.ForEachAsync(list, Keep); // error SAFE104
        guests.Filter(invited, IsListed); // warning SAFE207
        rows.Map(Math.Abs);
    }

    public static void References(Dataset<Guest> guests, Guest host, List<Guest> invited, Broadcast<Guest> shared)
    {
        guests.Filter(host, (guest, host) => guest == host); // warning SAFE207
        guests.Filter((host, shared), (guest, c) => c.host == c.shared.Value); // warning SAFE207
        guests.Filter((host, invited), (guest, c) => c.invited.Contains(c.host));
    }

    public static async Task<int> CollectsInAMemo(Dataset<int> rows)
    {
        await rows.Map(x => Results.GetOrAdd(x, key => key + 1)).CountAsync(); // error SAFE103
        return Results.Count;
    }
}
