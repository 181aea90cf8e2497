using System.Collections.Concurrent;
using System.Collections.ObjectModel;

public sealed class Settings
{
    public static Settings Instance { get; } = new();

    public int Rate { get; set; }
    public int Fixed { get; set; } = 3;
    public List<string> Hosts { get; } = [];

    public int Apply(int x) => x * Rate;
    public int ApplyFixed(int x) => x * Fixed;
}

public sealed class Registry
{
    private static Registry? s_current;
    private readonly Dictionary<string, int> _entries = [];

    public static Registry Current => s_current ??= new();

    public void Register(string name) => _entries[name] = 1;
    public int Find(string name) => _entries[name];
}

public sealed class Meter
{
    private readonly int _start = Job.Mode;

    public int Start => _start;

    public static int operator +(Meter meter, int x) => x + Job.Mode;
}

public static partial class Job
{
    private static int s_factor = 1, s_counted, s_parsed, s_swapped, s_wrapped;
    private static (int X, int Y) s_point;
    private static readonly Dictionary<string, int> Rates = [];
    private static readonly ReadOnlyDictionary<string, int> RatesView = new(Rates);
    private static readonly int[] Sorted = [2, 1];
    private static readonly List<int> Filled = [], Aliased = [], Exposed = [];
    private static readonly ConcurrentQueue<int> Queue = [];
    private static readonly Func<int, int> Scaler = x => x * s_factor;
    private static readonly Lazy<int[]> Later = new(() => [s_factor]);
    private static readonly Lazy<List<int>> Shared = new(() => []);
    private static readonly HttpClient Http = new();
    private static readonly AsyncLocal<string> Tenant = new();
    [ThreadStatic] private static int t_user;

    public static event Action<int>? Progress;

    public static int Mode { get; set; }

    private static int Wrapped { get => s_wrapped; set => s_wrapped = value; }

    private static ICollection<int> Expose() => Exposed;

    public static void Configure(int value)
    {
        s_factor = value;
        Mode = Wrapped = t_user = value;
        Interlocked.Increment(ref s_counted);
        _ = int.TryParse("1", out s_parsed);
        (s_swapped, s_point.X) = (value, value);
        Rates["eu"] = value;
        Array.Sort(Sorted);
        Fill(Filled);
        var alias = Aliased;
        alias.Add(value);
        Queue.Enqueue(value);
        Shared.Value.Add(value);
        Http.Timeout = TimeSpan.FromSeconds(value);
        Tenant.Value = "a";
        Progress += Console.WriteLine;
        Settings.Instance.Rate = value;
        Settings.Instance.Hosts.Add("a");
        Registry.Current.Register("a");
    }

    public static void Elsewhere() => Expose().Clear();

    private static void Fill(IList<int> list) => list.Add(1);
    private static int Scale(int x) => Inner(x);
    private static int Inner(int x) => x * s_factor;
    private static int Even(int x) => x == 0 ? 0 : Odd(x - 1);
    private static int Odd(int x) => x == 0 ? s_factor : Even(x - 1);
    private static int Head(IReadOnlyList<int> list) => list[0];
    private static int Scaled(this int x) => x * s_factor;

    [DistributedTask] public static int Field(int x) => x * s_factor; // error SAFE102
    [DistributedTask] public static int AutoProperty(int x) => x * Mode; // error SAFE102
    [DistributedTask] public static int Property(int x) => x * Wrapped; // error SAFE102
    [DistributedTask] public static int Counted(int x) => Volatile.Read(ref s_counted); // error SAFE102
    [DistributedTask] public static int Parsed(int x) => s_parsed; // error SAFE102
    [DistributedTask] public static int Swapped(int x) => s_swapped; // error SAFE102
    [DistributedTask] public static int StructPart(int x) => s_point.X; // error SAFE102
    [DistributedTask] public static int OtherStructPart(int x) => s_point.Y;
    [DistributedTask] public static int Element(string key) => Rates[key]; // error SAFE102
    [DistributedTask] public static bool Contains(string key) => Rates.ContainsKey(key); // error SAFE102
    [DistributedTask] public static int View(string key) => RatesView[key]; // error SAFE102
    [DistributedTask] public static int Count(int x) => Queue.Count; // error SAFE102
    [DistributedTask] public static int Length(int x) => Sorted[x]; // error SAFE102
    [DistributedTask] public static int Linq(int x) => Filled.Sum(); // error SAFE102
    [DistributedTask] public static int Passed(int x) => Head(Aliased); // error SAFE102
    [DistributedTask] public static List<int> Returned(int x) => Exposed; // error SAFE102
    [DistributedTask] public static string Serialized(int x) =>
        System.Text.Json.JsonSerializer.Serialize(Settings.Instance); // error SAFE102
    [DistributedTask] public static int Chain(int x) => Scale(x); // error SAFE102
    [DistributedTask] public static int Recursion(int x) => Even(x); // error SAFE102
    [DistributedTask] public static int Extension(int x) => x.Scaled(); // error SAFE102
    [DistributedTask] public static int Lambda(int[] xs) => xs.Sum(x => x * s_factor); // error SAFE102
    [DistributedTask] public static int MethodGroup(int[] xs) => xs.Sum(Scale); // error SAFE102
    [DistributedTask] public static int Query(int[] xs) => (from x in xs where x > s_factor select x).Count(); // error SAFE102
    [DistributedTask] public static int StoredLambda(int x) => Scaler(x); // error SAFE102
    [DistributedTask] public static int LazyFactory(int x) => Later.Value[x]; // error SAFE102
    [DistributedTask] public static int LazyContents(int x) => Shared.Value[x]; // error SAFE102
    [DistributedTask] public static int Initializer(int x) => new Meter().Start; // error SAFE102
    [DistributedTask] public static int Operator(Meter meter) => meter + 1; // error SAFE102
    [DistributedTask] public static int Singleton(int x) => x * Settings.Instance.Rate; // error SAFE102
    [DistributedTask] public static int SingletonMethod(int x) => Settings.Instance.Apply(x); // error SAFE102
    [DistributedTask] public static int SingletonList(int x) => Settings.Instance.Hosts.Count; // error SAFE102
    [DistributedTask] public static int SingletonFixedPart(int x) => Settings.Instance.ApplyFixed(x) + Settings.Instance.Fixed;
    [DistributedTask] public static int LazySingleton(string name) => Registry.Current.Find(name); // warning SAFE102
    [DistributedTask] public static Task<string> Configured(string url) => Http.GetStringAsync(url); // error SAFE102
    [DistributedTask] public static void Event(int x) => Progress?.Invoke(x); // error SAFE102
    [DistributedTask] public static int PerThread(int x) => t_user; // error SAFE102
    [DistributedTask] public static string? Ambient(int x) => Tenant.Value; // error SAFE102
    [DistributedTask] public static string OnlyNamed(int x) => nameof(s_factor);

    [DistributedTask]
    public static int AliasAndLocalFunction(int x)
    {
        var settings = Settings.Instance; // error SAFE102
        foreach (var item in Filled) // error SAFE102
            x += item;
        return settings.Rate + settings.Rate + Local();

        int Local() => s_factor; // error SAFE102
    }

    [DistributedTask] public static int Factory(int x, [Resource(nameof(Open))] MemoryStream stream) => x;

    private static MemoryStream Open() => new(s_factor); // error SAFE102
}

public sealed class Colour
{
    private static readonly List<Colour> All = [];
    private static readonly Dictionary<string, int> Table = [];
    private static int s_seed = 7;

    public static readonly Colour Red = new();

    static Colour()
    {
        s_seed = 8;
        Load();
    }

    private Colour() => All.Add(this);

    public static int Total => All.Count + Table.Count + s_seed;

    private static void Load() => Put("a");

    private static void Put(string key) => Table[key] = 1;
}

public static partial class Initialized
{
    [DistributedTask] public static int OnlyAtStart(int x) => Colour.Total;
}
