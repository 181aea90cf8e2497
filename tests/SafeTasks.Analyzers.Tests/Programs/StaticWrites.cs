using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text;

public sealed class Stats
{
    private static int s_made;
    private int _rows;

    public Stats() => s_made++;

    public static Stats Instance { get; } = new();

    public int Errors { get; set; }

    [WorkerLocal] public int Hits { get; set; }

    public void Count() => Interlocked.Increment(ref _rows);
}

public struct Tally
{
    public int Total;

    public void Add(int x) => Total += x;
}

public static partial class Job
{
    private static int s_count;
    private static string? s_first;
    private static Tally s_tally;
    private static List<int>? s_lazy;
    private static ImmutableList<int> s_history = [];
    private static readonly List<int> Seen = [];
    private static readonly ISet<int> Ids = new HashSet<int>();
    private static readonly int[] Buffer = new int[8];
    private static readonly Dictionary<string, List<int>> Groups = [];
    private static readonly ConcurrentDictionary<int, int> Cache = [];
    private static readonly ConcurrentBag<int> Bag = [];
    private static readonly StringBuilder Log = new();
    private static readonly Random Dice = new(1);
    [WorkerLocal] private static readonly List<int> Mine = [];
    [ThreadStatic] private static StringBuilder? t_scratch;
    private static readonly ThreadLocal<List<int>> Scratch = new(() => []);

    public static event Action? Done;

    public static int Last { get; private set; }

    [WorkerLocal] private static int Calls { get; set; }

    private static List<int> LazyList => s_lazy ??= [];

    private static void Bump() => s_count++;
    private static void Bump(ref int counter) => counter++;
    private static void Put<T>(this ICollection<T> items, T item) => items.Add(item);
    private static ref int Slot(int i) => ref Buffer[i];

    public static void Finish() => Done?.Invoke();

    [DistributedTask] public static void Assign(int x) => s_count = x; // error SAFE103
    [DistributedTask] public static int ReadAndWrite(int x) => s_count = s_count + x; // error SAFE103
    [DistributedTask] public static int Increment(int x) => ++s_count; // error SAFE103
    [DistributedTask] public static void Coalesce(string x) => s_first ??= x; // error SAFE103
    [DistributedTask] public static void Property(int x) => Last = x; // error SAFE103
    [DistributedTask] public static void Deconstruct(int x) => (s_count, _) = (x, x); // error SAFE103
    [DistributedTask] public static void Atomic(int x) => Interlocked.Add(ref s_count, x); // error SAFE103
    [DistributedTask] public static bool Out(string x) => int.TryParse(x, out s_count); // error SAFE103
    [DistributedTask] public static void Ref(int x) => Bump(ref s_count); // error SAFE103
    [DistributedTask] public static void RefReturn(int x) => Slot(x) = 1; // error SAFE103
    [DistributedTask] public static void Helper(int x) => Bump(); // error SAFE103
    [DistributedTask] public static void Struct(int x) => s_tally.Add(x); // warning SAFE103
    [DistributedTask] public static void Immutable(int x) => s_history = s_history.Add(x); // error SAFE103
    [DistributedTask] public static void Add(int x) => Seen.Add(x); // error SAFE103
    [DistributedTask] public static void Interface(int x) => Ids.Add(x); // error SAFE103
    [DistributedTask] public static void Extension(int x) => Seen.Put(x); // error SAFE103
    [DistributedTask] public static void Element(int x) => Buffer[x]++; // error SAFE103
    [DistributedTask] public static void Span(int x) => Buffer.AsSpan(1).Fill(x); // error SAFE103
    [DistributedTask] public static void Nested(string key) => Groups[key].Add(1); // error SAFE103
    [DistributedTask] public static int Memoize(int x) => Cache.GetOrAdd(x, k => k * k);
    [DistributedTask] public static void Concurrent(int x) => Bag.Add(x); // error SAFE103
    [DistributedTask] public static void Append(int x) => Log.Append(x).Append(','); // error SAFE103
    [DistributedTask] public static int Roll(int x) => Dice.Next(x); // error SAFE103
    [DistributedTask] public static void Singleton(int x) => Stats.Instance.Errors++; // error SAFE103
    [DistributedTask] public static void SingletonMethod(int x) => Stats.Instance.Count(); // warning SAFE103
    [DistributedTask] public static int Constructor(int x) => new Stats().Errors; // warning SAFE103
    [DistributedTask] public static void LazyContents(int x) => LazyList.Add(x); // error SAFE103
    [DistributedTask] public static void Subscribe(int x) => Done += () => { }; // error SAFE103
    [DistributedTask] public static void InLambda(List<int> xs) => xs.ForEach(x => s_count += x); // error SAFE103
    [DistributedTask] public static void MethodGroup(List<int> xs) => xs.ForEach(Seen.Add); // error SAFE103
    [DistributedTask] public static int ChangedByAnotherTask(int x) => s_count; // error SAFE102

    [DistributedTask]
    public static int Alias(int x)
    {
        var seen = Seen;
        lock (seen)
            seen.Add(x); // error SAFE103
        return Seen.Count;
    }

    [DistributedTask]
    public static int Intended(int x)
    {
        Mine.Add(x);
        Calls++;
        Stats.Instance.Hits++;
        Scratch.Value!.Add(x);
        return (t_scratch ??= new()).Clear().Append(x).Length + Mine.Count + Calls + Stats.Instance.Hits;
    }

    [DistributedTask] public static int Factory(int x, [Resource(nameof(Open))] MemoryStream stream) => x;

    private static MemoryStream Open()
    {
        Bump(); // error SAFE103
        return new();
    }
}
