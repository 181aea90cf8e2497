using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text;
using System.Text.Json;

public sealed class Parcel
{
    private string? _label;

    public int Stage { get; set; }
    public string Label => _label ??= "unnamed";
}

public sealed class Sku : IEquatable<Sku>
{
    public int Code { get; set; }
    public bool Equals(Sku? other) => other?.Code == Code;
}

public interface IDepot
{
    void Attach(Parcel parcel);
    void Ship(IEnumerable<Parcel> parcels);
    void SaveChanges();
}

public sealed class Shelf
{
    private readonly ConcurrentQueue<StringBuilder> _free = new();
    private int _held;

    public StringBuilder Take()
    {
        if (!_free.TryDequeue(out var builder))
            return new StringBuilder();
        Interlocked.Decrement(ref _held);
        return builder;
    }

    public void Give(StringBuilder builder)
    {
        if (Interlocked.Increment(ref _held) < 16)
            _free.Enqueue(builder);
    }
}

public sealed class Pallet
{
    private bool _isWeighed;
    private int _weight;

    public int[] Weights { get; init; } = [];

    public int Weight()
    {
        Weigh();
        return _weight;
    }

    public void Weigh()
    {
        if (_isWeighed)
            return;
        foreach (var weight in Weights)
            _weight += weight;
        _isWeighed = true;
    }
}

public sealed class Outbox
{
    public Parcel? Next { get; set; }
}

public readonly struct Loan(StringBuilder builder) : IDisposable
{
    private static readonly ConcurrentBag<StringBuilder> Free = [];

    public static Loan Open() => new(Free.TryTake(out var builder) ? builder : new StringBuilder());
    public void Dispose() => Free.Add(builder);
}

public static class Spares<T>
{
    private static readonly ConcurrentBag<T> Free = [];

    public static T Get() => Free.TryTake(out var spare) ? spare : Activator.CreateInstance<T>();
    public static void Put(T spare) => Free.Add(spare);
}

public static class SeatPool
{
    private static int s_next;

    public static int Take() => Interlocked.Increment(ref s_next);
}

public static partial class Kept
{
    private static readonly ConcurrentDictionary<string, int> Set = new(), Streamed = new();
    private static readonly Dictionary<string, int> Units = [];
    private static readonly HashSet<string> Interned = [];
    private static readonly Shelf Builders = new();
    private static ImmutableDictionary<string, int> s_swapped = ImmutableDictionary<string, int>.Empty;
    private static string? s_unit;
    private static int s_pageSize = -1;

    private static int PageSize
    {
        get
        {
            if (s_pageSize < 0)
                s_pageSize = 4096;
            return s_pageSize;
        }
    }

    [DistributedTask] public static int Swapped(string key) => ImmutableInterlocked.GetOrAdd(ref s_swapped, key, k => k.Length);
    [DistributedTask] public static string Default(int row) => row + (s_unit ??= "kg");
    [DistributedTask] public static string OwnDefault(int row, [Capture] Parcel parcel) => parcel.Label;
    [DistributedTask] public static void Pooled(string row) => Builders.Give(Builders.Take());
    [DistributedTask] public static void Spare(string row) => Spares<List<int>>.Put(Spares<List<int>>.Get());
    [DistributedTask] public static void Lent(string row) => Loan.Open().Dispose();
    [DistributedTask] public static int Pages(int bytes) => bytes / PageSize;

    [DistributedTask]
    public static int Table(string unit)
    {
        FillUnits();
        return Units[unit];
    }

    [DistributedTask]
    public static string Intern(string word)
    {
        if (Interned.TryGetValue(word, out var known))
            return known;
        Interned.Add(word);
        return word;
    }

    [DistributedTask]
    public static int SetByUpdate(string key)
    {
        if (Set.TryGetValue(key, out var size))
            return size;
        size = key.Length;
        Set.AddOrUpdate(key, size, (_, _) => size);
        return size;
    }

    [DistributedTask]
    public static IEnumerable<int> InLoop([Partition] IEnumerable<string> keys)
    {
        foreach (var key in keys)
        {
            if (Streamed.TryGetValue(key, out var size))
            {
                yield return size;
                continue;
            }

            yield return Streamed[key] = key.Length;
        }
    }

    private static void FillUnits()
    {
        if (Units.Count == 0)
            Units["kg"] = 1000;
    }
}

public static partial class Carried
{
    private static readonly ConcurrentDictionary<string, Guid> Ids = new();
    private static readonly ConcurrentDictionary<string, int> Last = new(), Counts = new();
    private static readonly Dictionary<string, string> Aliases = [];
    private static readonly Dictionary<string, bool> Seen = [];
    private static readonly HashSet<string> Met = [];
    private static Exception? s_failure;
    private static DateTime? s_started;
    private static bool? s_hasNegative;

    [DistributedTask] public static Guid Id(string key) => Ids.GetOrAdd(key, _ => Guid.NewGuid()); // error SAFE103
    [DistributedTask] public static void Start(int row) => s_started ??= DateTime.UtcNow; // error SAFE103
    [DistributedTask] public static int Seat(string row) => SeatPool.Take(); // warning SAFE103
    [DistributedTask] public static int Latest(int row) => Last.AddOrUpdate("", row, (_, _) => row); // error SAFE103
    [DistributedTask] public static int Count(string key) => Counts.AddOrUpdate(key, 1, (_, n) => n + 1); // error SAFE103

    [DistributedTask]
    public static string Alias(string name)
    {
        if (!Aliases.TryGetValue(name, out var alias))
            Aliases[name] = alias = Guid.NewGuid().ToString("N"); // error SAFE103
        return alias;
    }

    [DistributedTask]
    public static void Parse(string row)
    {
        try
        {
            int.Parse(row);
        }
        catch (FormatException error)
        {
            s_failure ??= error; // error SAFE103
        }
    }

    [DistributedTask]
    public static bool? Verdict(int row)
    {
        if (row < 0)
            s_hasNegative ??= true; // error SAFE103
        return s_hasNegative;
    }

    [DistributedTask]
    public static bool IsNew(string word)
    {
        if (Met.TryGetValue(word, out _))
            return false;
        Met.Add(word); // error SAFE103
        return true;
    }

    [DistributedTask]
    public static IEnumerable<string> Distinct([Partition] IEnumerable<string> keys)
    {
        foreach (var key in keys)
        {
            if (Seen.ContainsKey(key))
                continue;
            Seen[key] = true; // error SAFE103
            yield return key;
        }
    }
}

public static partial class Jobs
{
    [DistributedTask] public static void Note([Capture] StringBuilder log) => log.Append("a").Append("b"); // error SAFE104
    [DistributedTask] public static string Noted([Capture] StringBuilder log) => log.Append("a").Append("b").ToString();
    [DistributedTask] public static bool Fits(int limit, [Capture] Pallet pallet) => pallet.Weight() <= limit;
    [DistributedTask] public static void Weigh([Capture] Pallet pallet) => pallet.Weigh(); // error SAFE104
    [DistributedTask] public static bool Listed(Sku sku, [Capture] List<Sku> known) => known.Contains(sku);
    [DistributedTask] public static bool Hashed(Sku sku, [Capture] HashSet<Sku> known) => known.Contains(sku); // warning SAFE207

    [DistributedTask]
    public static void Tracked([Capture] Parcel parcel, [Resource] IDepot depot)
    {
        depot.Attach(parcel);
        parcel.Stage = 2;
        depot.SaveChanges();
    }

    [DistributedTask]
    public static void NotTracked([Capture] Parcel parcel, [Resource] IDepot depot)
    {
        Console.WriteLine(parcel);
        parcel.Stage = 2; // error SAFE104
        depot.SaveChanges();
    }

    [DistributedTask]
    public static void Wrapped([Capture] Parcel parcel, [Resource] IDepot depot)
    {
        parcel.Stage = 2;
        depot.Ship([parcel]);
    }

    [DistributedTask]
    public static void Logged([Capture] Parcel parcel)
    {
        parcel.Stage = 2;
        Console.WriteLine("{0} {1}", new object[] { parcel, 1 });
    }

    [DistributedTask]
    public static void Posted([Capture] Parcel parcel, [Resource] Outbox outbox)
    {
        parcel.Stage = 2;
        outbox.Next = parcel;
    }

    [DistributedTask]
    public static void Drain([Capture] List<int> ids)
    {
        while (ids.Count > 0)
        {
            Console.WriteLine(ids[0]);
            ids.RemoveAt(0);
        }
    }

    [DistributedTask]
    public static void Pad([Capture] List<int> ids)
    {
        while (ids.Count < 10)
            ids.Add(0); // error SAFE104
    }

    [DistributedTask]
    public static void Json(int row, [Resource(nameof(Open))] Stream output)
    {
        using var writer = new Utf8JsonWriter(output);
        writer.WriteNumberValue(row);
    }

    private static Stream Open() => new MemoryStream();
}
