using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text;

public sealed class Tides(int period)
{
    public static readonly Tides Short = new(12), Long = new(24);

    private readonly Entry[] _entries = new Entry[64];
    private readonly long[] _heights = new long[64];
    private readonly bool[] _known = new bool[64];
    private double? _mean;
    private string? _name;

    public double Mean
    {
        get
        {
            if (!_mean.HasValue)
                _mean = period / 2.0;
            return _mean.Value;
        }
    }

    public string Name => _name ?? MakeName();

    public string Label => field ??= $"tide {period}";

    public long Hashed(int hour)
    {
        var slot = hour & 63;
        var entry = _entries[slot];
        if (entry.Hour != hour)
        {
            entry = new(hour, (long)hour * period);
            _entries[slot] = entry;
        }

        return entry.Height;
    }

    public long Flagged(int hour)
    {
        if (!_known[hour])
        {
            _heights[hour] = hour * period;
            _known[hour] = true;
        }

        return _heights[hour];
    }

    private string MakeName()
    {
        Interlocked.CompareExchange(ref _name, $"{period} h", null);
        return _name;
    }

    private readonly record struct Entry(int Hour, long Height);
}

public static class Memos
{
    private static readonly Dictionary<int, long> Fibonaccis = [];
    private static readonly Dictionary<(int, int), int> Distances = [];
    private static readonly ConcurrentDictionary<string, string> Interned = [], Upper = [], Lower = [];
    private static readonly List<long> Factorials = [1];
    private static readonly ConcurrentDictionary<int, bool> Primes = [];
    private static readonly int[,] Products = new int[9, 9];
    private static readonly Queue<string> Order = [];
    private static ImmutableDictionary<int, string> s_names = ImmutableDictionary<int, string>.Empty;
    private static int[] s_squares = [];
    private static Tuple<int, double>? s_last;
    private static int s_hits;

    public static int Size => Upper.Count;

    public static long Fibonacci(int n)
    {
        lock (Fibonaccis)
        {
            if (Fibonaccis.TryGetValue(n, out var known))
                return known;
        }

        var value = n < 2 ? n : Fibonacci(n - 1) + Fibonacci(n - 2);
        lock (Fibonaccis)
            Fibonaccis[n] = value;
        return value;
    }

    public static int Distance(int from, int to)
    {
        var key = (from, to);
        if (!Distances.ContainsKey(key))
            Distances.Add(key, Math.Abs(to - from));
        return Distances[key];
    }

    public static string Intern(string text) => Interned.GetOrAdd(text, text);

    public static string Evicting(string text)
    {
        if (Upper.TryGetValue(text, out var upper))
        {
            s_hits++;
            return upper;
        }

        Order.Enqueue(text);
        if (Order.Count > 100)
            Upper.TryRemove(Order.Dequeue(), out _);
        return Upper[text] = text.ToUpperInvariant();
    }

    public static string ThroughHelpers(string text)
    {
        if (!TryFind(text, out var lower))
        {
            lower = text.ToLowerInvariant();
            Put(text, lower);
        }

        return lower;
    }

    public static void Forget() => Lower.Clear();

    public static long Factorial(int n)
    {
        while (Factorials.Count <= n)
            Factorials.Add(Factorials[^1] * Factorials.Count);
        return Factorials[n];
    }

    public static int Square(int n)
    {
        if (n >= s_squares.Length)
            s_squares = [.. Enumerable.Range(0, n + 1).Select(i => i * i)];
        return s_squares[n];
    }

    public static string CopiedOnWrite(int n)
    {
        if (s_names.TryGetValue(n, out var name))
            return name;
        name = $"#{n}";
        s_names = s_names.SetItem(n, name);
        return name;
    }

    public static double OneEntry(int n)
    {
        var last = s_last;
        if (last is null || last.Item1 != n)
            s_last = last = new(n, Math.Sqrt(n));
        return last.Item2;
    }

    public static bool IsPrime(int n)
    {
        if (Primes.TryGetValue(n, out var isPrime))
            return isPrime;
        for (var divisor = 2; divisor < n; divisor++)
        {
            if (n % divisor == 0)
            {
                Primes[n] = false;
                return false;
            }
        }

        Primes[n] = true;
        return true;
    }

    public static int Product(int a, int b) => Products[a, b] > 0 ? Products[a, b] : Products[a, b] = a * b;

    private static bool TryFind(string text, out string lower) => Lower.TryGetValue(text, out lower!);

    private static void Put(string text, string lower) => Lower[text] = lower;
}

public sealed class Recent<TKey, TValue>(int capacity) where TKey : notnull
{
    private readonly Dictionary<TKey, LinkedListNode<(TKey Key, TValue Value)>> _nodes = [];
    private readonly LinkedList<(TKey Key, TValue Value)> _order = [];

    public TValue Get(TKey key, Func<TKey, TValue> make)
    {
        if (_nodes.TryGetValue(key, out var node))
        {
            _order.Remove(node);
            _order.AddFirst(node);
            return node.Value.Value;
        }

        var value = make(key);
        _nodes[key] = _order.AddFirst((key, value));
        if (_nodes.Count > capacity)
        {
            _nodes.Remove(_order.Last!.Value.Key);
            _order.RemoveLast();
        }

        return value;
    }
}

public static class SetUp
{
    private static int s_claims;
    private static int[] s_odds = [];
    private static readonly Dictionary<string, int> Units = [];
    private static readonly List<string> Words = [];
    private static bool s_isLoaded, s_isRegistered;
    private static int[]? s_primes, s_evens;
    private static string s_separator = ",";

    public static string Separator { get => s_separator; set => s_separator = value; }

    public static int Unit(string name)
    {
        EnsureLoaded();
        return Units[name];
    }

    public static string Word(int i)
    {
        if (Words.Count == 0)
            Words.AddRange(["one", "two"]);
        return Words[i];
    }

    public static Encoding Western()
    {
        if (!s_isRegistered)
        {
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            s_isRegistered = true;
        }

        return Encoding.GetEncoding(1252);
    }

    public static int Prime(int i) => LazyInitializer.EnsureInitialized(ref s_primes, () => [2, 3, 5])[i];

    public static int Odd(int i)
    {
        if (Interlocked.Exchange(ref s_claims, 1) == 0)
            s_odds = [1, 3];
        return s_odds[i];
    }

    public static int Even(int i)
    {
        return (s_evens ?? Make())[i];

        static int[] Make() => s_evens = [0, 2, 4];
    }

    private static void EnsureLoaded()
    {
        if (s_isLoaded)
            return;
        Load();
        s_isLoaded = true;
    }

    private static void Load() => Units["km"] = 1000;
}

public sealed class Shelf<T>(Func<T> make) where T : class
{
    private readonly Stack<T> _free = [];

    public T Take()
    {
        lock (_free)
            return _free.Count > 0 ? _free.Pop() : make();
    }

    public void Give(T item)
    {
        lock (_free)
            _free.Push(item);
    }
}

public static class Lenders
{
    private static readonly ConcurrentBag<byte[]> Buffers = [];
    private static readonly int[] Nothing = [];
    private static StringBuilder? s_spare;

    public static Shelf<List<int>> Lists { get; } = new(() => []);

    public static int FromBag(int x)
    {
        if (!Buffers.TryTake(out var buffer))
            buffer = new byte[8];
        buffer[0] = (byte)x;
        var result = buffer[0];
        Buffers.Add(buffer);
        return result;
    }

    public static string FromSlot(int x)
    {
        var builder = Interlocked.Exchange(ref s_spare, null) ?? new StringBuilder();
        var text = builder.Clear().Append(x).ToString();
        s_spare = builder;
        return text;
    }

    public static int[] Grown(int x)
    {
        var items = Nothing;
        if (x > 0)
            items = new int[x];
        for (var i = 0; i < x; i++)
            items[i] = i;
        return items;
    }
}

public static partial class Job
{
    private static readonly ConcurrentDictionary<int, double> Roots = [];
    private static readonly Dictionary<int, int> Cubes = [];
    private static readonly Recent<int, int> Doubles = new(10);

    public static void Tidy() => Memos.Forget();

    [DistributedTask] public static long Hashed(int x) => (x > 0 ? Tides.Short : Tides.Long).Hashed(x);
    [DistributedTask] public static long Flagged(int x) => Tides.Short.Flagged(x);
    [DistributedTask] public static string Lazy(int x) => Tides.Long.Mean + Tides.Long.Name + Tides.Long.Label;
    [DistributedTask] public static long Recursive(int x) => Memos.Fibonacci(x);
    [DistributedTask] public static int TwoKeys(int x) => Memos.Distance(x, 3);
    [DistributedTask] public static string Intern(string x) => Memos.Intern(x);
    [DistributedTask] public static string Evicting(string x) => Memos.Evicting(x);
    [DistributedTask] public static string ThroughHelpers(string x) => Memos.ThroughHelpers(x);
    [DistributedTask] public static long Growing(int x) => Memos.Factorial(x) + Memos.Square(x);
    [DistributedTask] public static string CopiedOnWrite(int x) => Memos.CopiedOnWrite(x);
    [DistributedTask] public static double OneEntry(int x) => Memos.OneEntry(x);
    [DistributedTask] public static bool ConstantAnswers(int x) => Memos.IsPrime(x);
    [DistributedTask] public static int ZeroIsUnknown(int x) => Memos.Product(x, x);
    [DistributedTask] public static int LeastRecentlyUsed(int x) => Doubles.Get(x, key => key * 2);
    [DistributedTask] public static int Once(string x) => SetUp.Unit(x) + SetUp.Word(0).Length + SetUp.Western().CodePage;
    [DistributedTask] public static int FirstUse(int x) => SetUp.Prime(x) + SetUp.Even(x) + SetUp.Odd(x);
    [DistributedTask] public static string NeverSet(string[] x) => string.Join(SetUp.Separator, x); // suggestion SAFE107
    [DistributedTask] public static string Pools(int x) => Lenders.FromBag(x) + Lenders.FromSlot(x);
    [DistributedTask] public static int[] EmptyStandIn(int x) => Lenders.Grown(x);
    [DistributedTask] public static double OwnMemo(int x) => Roots.GetOrAdd(x, static key => Math.Sqrt(key));

    [DistributedTask]
    public static void OwnMemoByHand(int x)
    {
        if (!Cubes.TryGetValue(x, out var cube))
            Cubes[x] = cube = x * x * x;
        Console.WriteLine(cube);
    }

    [DistributedTask]
    public static int Rented(int x)
    {
        var list = Lenders.Lists.Take();
        list.Add(x);
        var sum = list.Sum();
        list.Clear();
        Lenders.Lists.Give(list);
        return sum;
    }
}
