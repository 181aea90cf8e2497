using System.Text.Json;

public sealed class Limits
{
    public static readonly Limits Current = new() { Given = 1 };
    public static readonly Limits Loaded = JsonSerializer.Deserialize<Limits>("{}")!;

    public int Blank { get; set; }
    public int Given { get; set; }
    public int Default { get; set; } = 5;
}

public static class Host
{
    public static readonly Dictionary<string, int> Rates = [];
    public static readonly List<string> Units = [];
    public static int Rate;
    public static int Retries = 3;
    internal static int Hidden = 0;
    private static string? s_region;
    private static string s_zone;

    static Host()
    {
        Units.Add("kg");
        s_zone = "utc";
    }

    public static event Action? Finished;

    public static string Address { get; set; } = "";
    public static string? Region { get => s_region; set => s_region = value; }
    public static string Zone { get => s_zone; set => s_zone = value; }
    public static Func<int, int>? Adjust { get; set; }
    public static string? Fixed { get; private set; }
    [WorkerLocal] public static int Own { get; set; }

    public static void Finish() => Finished?.Invoke();
}

namespace Data
{
    public static class Orders
    {
        public static string Find(int id) => $"{Host.Address}/{id}";
        public static int Price(int id) => Host.Adjust?.Invoke(id) ?? id;
    }
}

public static partial class Job
{
    [DistributedTask] public static int Field(int x) => x * Host.Rate; // warning SAFE102
    [DistributedTask] public static string Buried(int x) => Data.Orders.Find(x); // warning SAFE102
    [DistributedTask] public static string? Wrapped(int x) => Host.Region; // warning SAFE102
    [DistributedTask] public static int Table(string x) => Host.Rates[x]; // warning SAFE102
    [DistributedTask] public static int Member(int x) => Limits.Current.Blank; // warning SAFE102
    [DistributedTask] public static void Event(int x) => Host.Finish(); // warning SAFE102
    [DistributedTask] public static int WithDefault(int x) => Host.Retries; // suggestion SAFE107
    [DistributedTask] public static string WrappedDefault(int x) => Host.Zone; // suggestion SAFE107
    [DistributedTask] public static int BuriedHook(int x) => Data.Orders.Price(x); // suggestion SAFE107

    [DistributedTask] public static int HasValue(int x) => Limits.Current.Given + Limits.Current.Default + Host.Units.Count;
    [DistributedTask] public static int FromSerializer(int x) => Limits.Loaded.Blank;
    [DistributedTask] public static string OutOfReach(int x) => Host.Fixed + Host.Hidden + Host.Own;
}
