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
