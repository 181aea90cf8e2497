public sealed record Customer(string Name);

public readonly record struct Cell(int Row, int Column);

public sealed class Key(string name, int id)
{
    public override int GetHashCode() => HashCode.Combine(name, id);

    public override bool Equals(object? obj) => obj is Key other && other.GetHashCode() == GetHashCode();
}

public sealed class Id(int value)
{
    public override int GetHashCode() => value;

    public override bool Equals(object? obj) => obj is Id other && other.GetHashCode() == value;
}

public sealed class Word(string text)
{
    private readonly int _hash = text.GetHashCode();

    public bool Matches(Word other) => _hash == other._hash;
}

public sealed class Table
{
    private readonly Entry?[] _buckets = new Entry?[16];

    public bool Add(string key)
    {
        var hash = Hash(key);
        for (var entry = _buckets[Slot(hash)]; entry is not null; entry = entry.Next)
        {
            if (entry.Hash == hash && entry.Key == key)
                return false;
        }

        _buckets[Slot(hash)] = new(hash, key, _buckets[Slot(hash)]);
        return true;
    }

    private static int Hash(string key) => key.GetHashCode() & int.MaxValue;

    private int Slot(int hash) => hash % _buckets.Length;

    private sealed record Entry(int Hash, string Key, Entry? Next);
}

public sealed record Hashed(string Key, int Hash);

public static partial class Hashes
{
    private static readonly object[] Gates = [new(), new()];

    private static int Shard(string key) => Math.Abs(key.GetHashCode()) % 4;

    [DistributedTask] public static int Helper(string key) => Shard(key) + Shard(key + key); // warning SAFE106
    [DistributedTask] public static bool Sampled(string key) => key.GetHashCode() % 10 == 0; // warning SAFE106
    [DistributedTask] public static bool Mine(string key, [Capture] int shard) => Shard(key) == shard; // warning SAFE106
    [DistributedTask] public static string Server(string key, [Capture] string[] all) => all[Shard(key)]; // warning SAFE106
    [DistributedTask] public static Hashed InResult(string key) => new(key, key.GetHashCode()); // warning SAFE106
    [DistributedTask] public static void Printed(string key) => Console.WriteLine($"{key.GetHashCode()}"); // warning SAFE106
    [DistributedTask] public static int Seed(string key) => new Random(key.GetHashCode()).Next(); // warning SAFE106
    [DistributedTask] public static int[] Each(string[] keys) => [.. keys.Select(key => key.GetHashCode())]; // warning SAFE106

    [DistributedTask] public static bool Cached(string key) => new Word(key).Matches(new("a"));
    [DistributedTask] public static int OwnTable(string[] keys) => keys.Count(new Table().Add);
    [DistributedTask] public static bool QuickTest(string a, [Capture] string b) => a.GetHashCode() == b.GetHashCode() && a == b;
    [DistributedTask] public static void Striped(string key) { lock (Gates[key.GetHashCode() & 1]) Console.WriteLine(key); }
}

public static partial class Job
{
    private static int Hour() => DateTime.Now.Hour;

    private static MemoryStream Open() => new(Environment.ProcessorCount + Environment.MachineName.Length);

    [DistributedTask] public static DateTime Now(int x) => DateTime.Now; // warning SAFE106
    [DistributedTask] public static DateTime Today(int x) => DateTime.Today.AddDays(x); // warning SAFE106
    [DistributedTask] public static DateTimeOffset Offset(int x) => DateTimeOffset.Now; // warning SAFE106
    [DistributedTask] public static DateTime Local(DateTime at) => at.ToLocalTime(); // warning SAFE106
    [DistributedTask] public static string Zone(int x) => TimeZoneInfo.Local.Id; // warning SAFE106
    [DistributedTask] public static int Helper(int x) => Hour(); // warning SAFE106
    [DistributedTask] public static string Machine(int x) => Environment.MachineName; // warning SAFE106
    [DistributedTask] public static string? Variable(string name) => Environment.GetEnvironmentVariable(name); // warning SAFE106
    [DistributedTask] public static int Text(string key) => key.GetHashCode() % 8; // warning SAFE106
    [DistributedTask] public static int Ordinal(string key) => key.GetHashCode(StringComparison.Ordinal); // warning SAFE106
    [DistributedTask] public static int Comparer(string key) => StringComparer.Ordinal.GetHashCode(key); // warning SAFE106
    [DistributedTask] public static int Combined(int x) => HashCode.Combine(x, x); // warning SAFE106
    [DistributedTask] public static int Tuple(int x) => (x, x).GetHashCode(); // warning SAFE106
    [DistributedTask] public static int Record(Customer customer) => customer.GetHashCode(); // warning SAFE106
    [DistributedTask] public static int Override(Key key) => key.GetHashCode(); // warning SAFE106
    [DistributedTask] public static int Identity(List<int> list) => list.GetHashCode(); // warning SAFE106

    [DistributedTask] public static DateTime Utc(int x) => DateTime.UtcNow;
    [DistributedTask] public static int Stable(Guid id) => id.GetHashCode() + 5L.GetHashCode() + DayOfWeek.Monday.GetHashCode();
    [DistributedTask] public static int StableStruct(Cell cell) => cell.GetHashCode();
    [DistributedTask] public static int StableOverride(Id id) => id.GetHashCode();
    [DistributedTask] public static bool Compared(Key key) => key.Equals(new Key("a", 1));
    [DistributedTask] public static int InASet(Key[] keys) => keys.ToHashSet().Count;
    [DistributedTask] public static int Factory(int x, [Resource(nameof(Open))] MemoryStream stream) => x;
}
