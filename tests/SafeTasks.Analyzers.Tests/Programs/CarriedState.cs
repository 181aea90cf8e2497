using System.Collections.Concurrent;
using System.Text;

Options.Current.Currency = "EUR";
Taxes.Load("rates.csv");
Zones.Prepare();
Options.Configure(2, 3);
_ = Prices.Of("a");
Vendor.Rounding.Use(2);
Console.WriteLine($"{Ledger.Totals.Count} {Ledger.HasFailed} {Ledger.Misses}");

public sealed class Options
{
    public static int Low, High;

    public static Options Current => field ??= new();

    public string Currency { get; set; } = "";

    public static void Configure(int low, int high) => (Low, High) = (low, high);
    public static int Floor(int x) => Math.Max(x, Low);
    public static int Ceiling(int x) => Math.Min(x, High);
    public static int Clamp(int x) => Floor(Ceiling(x));
}

public static class Taxes
{
    private static string[]? s_rates;

    public static void Load(string path) => s_rates ??= File.ReadAllLines(path);
    public static string Rate(int i) => s_rates![i];
}

public static class Zones
{
    private static string[]? s_names;

    public static void Prepare() => s_names ??= ["utc"];
    public static string Name(int i) => s_names![i];
}

public static class Prices
{
    private static readonly ConcurrentDictionary<string, int> Known = [];

    public static int Of(string sku) => Known.GetOrAdd(sku, key => key.Length);
    public static int Peek(string sku) => Known[sku];
}

public static class Ledger
{
    public static readonly ConcurrentDictionary<int, int> Totals = [];
    private static readonly Dictionary<int, int> Halves = [];

    public static bool HasFailed { get; private set; }
    public static int Misses { get; private set; }

    public static int Total(int id) => Totals.GetOrAdd(id, key => key * 2);

    public static void Fail()
    {
        if (!HasFailed)
        {
            HasFailed = true;
            Console.Error.WriteLine("failed");
        }
    }

    public static int Half(int x)
    {
        if (Halves.TryGetValue(x, out var half))
            return half;
        Misses++;
        return Halves[x] = x / 2;
    }
}

public sealed class Tracker
{
    private readonly Dictionary<string, int> _ids = [], _numbers = [], _counts = [], _firsts = [], _tallies = [];
    private readonly Dictionary<string, List<int>> _groups = [];
    private readonly Dictionary<string, DateTime> _met = [];
    private readonly HashSet<string> _seen = [];
    private readonly List<int> _samples = [];
    private readonly StringBuilder _scratch = new();
    private readonly char[] _digits = new char[16];
    private int _next, _highest, _previous;
    private bool _isPastHeader, _isInBlock;
    private string? _header;

    public static Tracker Instance { get; } = new();

    public int IdBySize(string key)
    {
        if (!_ids.TryGetValue(key, out var id))
            _ids[key] = id = _ids.Count;
        return id;
    }

    public int IdByCounter(string key)
    {
        if (!_numbers.ContainsKey(key))
            _numbers[key] = _next++;
        return _numbers[key];
    }

    public int Count(string key)
    {
        _counts.TryGetValue(key, out var count);
        if (count < 100)
            _counts[key] = count + 1;
        return count;
    }

    public void Tally(string key)
    {
        if (!_tallies.ContainsKey(key))
            _tallies[key] = 0;
        _tallies[key]++;
    }

    public int First(string key, int value)
    {
        if (!_firsts.ContainsKey(key))
            _firsts[key] = value;
        return _firsts[key];
    }

    public void Group(string key, int value)
    {
        if (!_groups.TryGetValue(key, out var group))
            _groups[key] = group = [];
        _groups[key].Add(value);
    }

    public void GroupByAlias(string key, int value)
    {
        if (!_groups.TryGetValue(key, out var group))
            _groups[key] = group = [];
        group.Add(value);
    }

    public bool IsNew(string key)
    {
        if (_seen.Contains(key))
            return false;
        _seen.Add(key);
        return true;
    }

    public bool IsFirstMeeting(string key)
    {
        if (_met.ContainsKey(key))
            return false;
        _met[key] = DateTime.UtcNow;
        return true;
    }

    public void Sample(int x)
    {
        if (_samples.Count < 10)
            _samples.Add(x);
    }

    public int Highest(int x)
    {
        if (x * x > _highest)
            _highest = x * x;
        return _highest;
    }

    public int Delta(int x)
    {
        var previous = _previous;
        if (previous != x)
            _previous = x;
        return x - previous;
    }

    public bool IsData()
    {
        if (!_isPastHeader)
        {
            _isPastHeader = true;
            return false;
        }

        return true;
    }

    public bool IsInBlock(string line)
    {
        if (!_isInBlock && line == "{")
            _isInBlock = true;
        return _isInBlock;
    }

    public string? AfterHeader(string line)
    {
        if (_header is null)
        {
            _header = line.Trim();
            return null;
        }

        return _header + line;
    }

    public string Numbered(string key)
    {
        if (!_ids.TryGetValue(key, out var length))
            _ids[key] = length = key.Length;
        _next++;
        return $"{length}-{_next}";
    }

    public bool HasChanged(string line)
    {
        var hasChanged = line != _header;
        if (hasChanged)
            _header = line.Trim();
        return hasChanged;
    }

    public string Quote(string text) => _scratch.Clear().Append('"').Append(text).ToString();

    public string Digits(int x) => x.TryFormat(_digits, out var length) ? new(_digits, 0, length) : "";
}

public sealed class Ticket
{
    private static int s_issued;
    private int? _number;

    public int Number => _number ??= ++s_issued;
}

public static class KeyCache
{
    private static readonly string[] Ring = new string[8];
    private static int s_issued, s_position;

    public static int Next() => ++s_issued;
    public static void Put(string key) => Ring[s_position++ % 8] = key;
}

public sealed class Branch(bool isLeaf)
{
    public static readonly List<Branch> Empty = [], Orphans = [];
    private static readonly int[] Small = new int[8];

    private readonly List<Branch> _children = isLeaf ? Empty : [];

    public static int[] Scratch(int size) => size <= Small.Length ? Small : new int[size];

    public static void Adopt(bool keep) => (keep ? Orphans : []).Add(new(isLeaf: true));

    public void Grow() => _children.Add(new(isLeaf: true));
}

public static class Doubts
{
    private static readonly ConcurrentDictionary<string, int> ByName = [];
    private static string[]? s_columns;
    private static int s_width = 80;

    public static int Size(Uri address) => ByName.GetOrAdd(address.Host, _ => address.Segments.Length);
    public static string Column(string line) => (s_columns ??= line.Split(','))[0];
    public static void Widen(int width) => s_width = width;
    public static string Pad(string text) => text.PadLeft(s_width);
}

namespace Vendor
{
    public static class Rounding
    {
        private static int s_digits, s_mode;

        public static void Use(int digits) => s_digits = digits;
        public static void UseMode(int mode) => s_mode = mode;
        public static double Round(double x) => Math.Round(x, s_digits);
        public static double RoundByMode(double x) => Math.Round(x, (MidpointRounding)s_mode);
    }
}

public static partial class FromTheDriver
{
    [DistributedTask] public static string Setting(int x) => x + Options.Current.Currency; // error SAFE102
    [DistributedTask] public static string LoadedOnce(int x) => Taxes.Rate(x); // error SAFE102
    [DistributedTask] public static string Prepared(int x) => Zones.Name(x); // error SAFE102
    [DistributedTask] public static int Warmed(string x) => Prices.Peek(x); // warning SAFE102
    [DistributedTask] public static int WarmedButFilledHereToo(string x) => Prices.Of(x);
    [DistributedTask] public static double Component(double x) => Vendor.Rounding.Round(x); // error SAFE102
    [DistributedTask] public static double UnusedOption(double x) => Vendor.Rounding.RoundByMode(x);
    [DistributedTask] public static string NobodySetsIt(string x) => Doubts.Pad(x); // suggestion SAFE107
}

public static partial class ToTheDriver
{
    private static readonly ConcurrentDictionary<int, int> Results = [], Scaled = [];

    [DistributedTask] public static int MemoThatIsRead(int x) => Ledger.Total(x); // error SAFE103
    [DistributedTask] public static void Flag(int x) => Ledger.Fail(); // error SAFE103
    [DistributedTask] public static int Statistics(int x) => Ledger.Half(x); // error SAFE103
    [DistributedTask] public static void Collected(int x) => Results.GetOrAdd(x, key => key * key); // error SAFE103
    [DistributedTask] public static void Stored(int x) => Results[x] = x * x; // error SAFE103
    [DistributedTask] public static int KeyLacksCapture(int x, [Capture] int by) => Scaled.GetOrAdd(x, k => k * by); // error SAFE103
}

public static partial class BetweenRows
{
    [DistributedTask] public static int IdBySize(string x) => Tracker.Instance.IdBySize(x); // warning SAFE103
    [DistributedTask] public static int IdByCounter(string x) => Tracker.Instance.IdByCounter(x); // warning SAFE103
    [DistributedTask] public static int Count(string x) => Tracker.Instance.Count(x); // warning SAFE103
    [DistributedTask] public static void Tally(string x) => Tracker.Instance.Tally(x); // warning SAFE103
    [DistributedTask] public static int First(int x) => Tracker.Instance.First("a", x); // warning SAFE103
    [DistributedTask] public static void Group(int x) => Tracker.Instance.Group("a", x); // warning SAFE103
    [DistributedTask] public static void GroupByAlias(int x) => Tracker.Instance.GroupByAlias("a", x); // warning SAFE103
    [DistributedTask] public static bool IsNew(string x) => Tracker.Instance.IsNew(x); // warning SAFE103
    [DistributedTask] public static bool IsFirstMeeting(string x) => Tracker.Instance.IsFirstMeeting(x); // warning SAFE103
    [DistributedTask] public static void Sample(int x) => Tracker.Instance.Sample(x); // warning SAFE103
    [DistributedTask] public static int Highest(int x) => Tracker.Instance.Highest(x); // warning SAFE103
    [DistributedTask] public static int Delta(int x) => Tracker.Instance.Delta(x); // warning SAFE103
    [DistributedTask] public static bool IsData(string x) => Tracker.Instance.IsData(); // warning SAFE103
    [DistributedTask] public static bool IsInBlock(string x) => Tracker.Instance.IsInBlock(x); // warning SAFE103
    [DistributedTask] public static string? AfterHeader(string x) => Tracker.Instance.AfterHeader(x); // warning SAFE103
    [DistributedTask] public static string CounterBesideMemo(string x) => Tracker.Instance.Numbered(x); // warning SAFE103
    [DistributedTask] public static bool HasChanged(string x) => Tracker.Instance.HasChanged(x); // warning SAFE103
    [DistributedTask] public static int CounterInCache(string x) => KeyCache.Next(); // warning SAFE103
    [DistributedTask] public static void UnknownCache(string x) => KeyCache.Put(x); // warning SAFE103
    [DistributedTask] public static string Builder(string x) => Tracker.Instance.Quote(x); // warning SAFE103
    [DistributedTask] public static string Buffer(int x) => Tracker.Instance.Digits(x); // warning SAFE103
    [DistributedTask] public static void BufferIfSmall(int x) => Branch.Scratch(x)[0] = x; // warning SAFE103
    [DistributedTask] public static void ByName(int x) => Branch.Orphans.Add(new(true)); // error SAFE103
    [DistributedTask] public static void NoStandIn(int x) => Branch.Adopt(x > 0); // warning SAFE103
    [DistributedTask] public static void StandIn(int x) => new Branch(isLeaf: false).Grow(); // suggestion SAFE107
    [DistributedTask] public static int LazyCounter(int x) => new Ticket().Number; // warning SAFE103
    [DistributedTask] public static int PartialKey(Uri x) => Doubts.Size(x); // suggestion SAFE107
    [DistributedTask] public static string FirstRowWins(string x) => Doubts.Column(x); // suggestion SAFE107
}

public static partial class OneCause
{
    private static int s_rows, s_bytes;

    private static void Count(int bytes) => (s_rows, s_bytes) = (s_rows + 1, s_bytes + bytes);

    [DistributedTask] public static int OneCall(int x) => Options.Clamp(x); // error SAFE102
    [DistributedTask] public static int OneStatement(int x) => Math.Clamp(x, Options.Low, Options.High); // error SAFE102
    [DistributedTask] public static void TwoCounters(int x) => Count(x); // error SAFE103

    [DistributedTask]
    public static int ManyPaths(int x)
    {
        x = Options.Floor(x); // error SAFE102
        x = Options.Ceiling(x);
        x += Options.Low;
        Count(x); // error SAFE103
        Count(1);
        return s_rows++;
    }
}
