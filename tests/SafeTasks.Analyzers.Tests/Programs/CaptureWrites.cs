using System.Collections.Immutable;
using System.Runtime.InteropServices;
using MessagePack;

public sealed class Item
{
    public int Count { get; set; }
    public List<string> Tags { get; set; } = [];

    public void Bump() => Count++;
    public int Peek() => Count;
    public Item Copy() => new() { Count = Count, Tags = [.. Tags] };
}

public sealed record Basket(string Name, List<Item> Items)
{
    public int Discount { get; set; }
    public List<string> Notes { get; set; } = [];
}

public struct Point
{
    public int X;

    public void Move() => X++;
}

public sealed class Model
{
    [IgnoreMember] private readonly Dictionary<int, int> _cache = [];
    [IgnoreMember] private int[]? _table;
    private int _last;

    public int Size { get; init; }

    [IgnoreMember] public int Last { get => _last; set => _last = value; }

    public int[] Table() => _table ??= new int[Size];

    public int Score(int x) => _cache.TryGetValue(x, out var known) ? known : _cache[x] = x * Size;
}

public sealed class Wrapper(List<int> items)
{
    public void Push(int x) => items.Add(x);
}

public static partial class Changed
{
    private static void Fill(IList<int> list) => list.Add(1);
    private static void Bump(ref int x) => x++;
    private static void Deep(Basket basket) => Touch(basket.Items[0]);
    private static void Touch(Item item) => item.Tags.Clear();
    private static List<Item> ItemsOf(Basket basket) => basket.Items;
    private static bool TryItems(Basket basket, out List<Item> items) => (items = basket.Items).Count > 0;
    private static void With(List<int> list, Action<List<int>> act) => act(list);
    private static void Locked(List<int> list, Action<List<int>> act) => With(list, act);
    private static void Swap<T>(ref T a, ref T b) => (a, b) = (b, a);
    private static Task<T> Later<T>(T value) => Task.FromResult(value);
    private static void Zero(Span<int> span) => span[0] = 0;

    private static void Each<T>(this IEnumerable<T> items, Action<T> act)
    {
        foreach (var item in items)
            act(item);
    }

    [DistributedTask] public static void Assign(int x, [Capture] int last) => last = x; // error SAFE104
    [DistributedTask] public static int Compound(int x, [Capture] int total) => total += x; // error SAFE104
    [DistributedTask] public static void Deconstruct(int x, [Capture] int[] a) => (a[0], a[1]) = (a[1], a[0]); // error SAFE104
    [DistributedTask] public static void Element(int x, [Capture] int[] a) => a[x] = 1; // error SAFE104
    [DistributedTask] public static void FromEnd(int x, [Capture] List<int> a) => a[^1] = x; // error SAFE104
    [DistributedTask] public static void Jagged(int x, [Capture] int[][] a) => a[x][x]++; // error SAFE104
    [DistributedTask] public static void Indexer(int x, [Capture] Dictionary<int, int> map) => map[x] = 1; // error SAFE104
    [DistributedTask] public static void Interface(int x, [Capture] ICollection<int> all) => all.Add(x); // error SAFE104
    [DistributedTask] public static void Cast(int x, [Capture] IReadOnlyList<int> all) => ((List<int>)all).Add(x); // error SAFE104
    [DistributedTask] public static void Conditional(int x, [Capture] List<int>? all) => all?.Add(x); // error SAFE104
    [DistributedTask] public static bool Extension(int x, [Capture] IDictionary<int, int> map) => map.TryAdd(x, x); // error SAFE104
    [DistributedTask] public static void Member(int x, [Capture] Item item) => item.Count = x; // error SAFE104
    [DistributedTask] public static void Method(int x, [Capture] Item item) => item.Bump(); // error SAFE104
    [DistributedTask] public static void StructField(int x, [Capture] Point point) => point.X = x; // error SAFE104
    [DistributedTask] public static void StructMethod(int x, [Capture] Point point) => point.Move(); // error SAFE104
    [DistributedTask] public static void StructElement(int x, [Capture] Point[] points) => points[x].Move(); // error SAFE104
    [DistributedTask] public static void Atomic(int x, [Capture] int[] a) => Interlocked.Increment(ref a[x]); // error SAFE104
    [DistributedTask] public static void Ref(int x, [Capture] int total) => Bump(ref total); // error SAFE104
    [DistributedTask] public static bool Out(string s, [Capture] int n) => int.TryParse(s, out n); // error SAFE104
    [DistributedTask] public static void Sort(int x, [Capture] List<int> all) => all.Sort(); // error SAFE104
    [DistributedTask] public static void SortArray(int x, [Capture] int[] a) => Array.Sort(a); // error SAFE104
    [DistributedTask] public static void SortSpan(int x, [Capture] int[] a) => a.AsSpan()[1..].Sort(); // error SAFE104
    [DistributedTask] public static void Shuffle(int x, [Capture] int[] a) => Random.Shared.Shuffle(a); // error SAFE104
    [DistributedTask] public static void CopyInto(int[] row, [Capture] int[] a) => row.CopyTo(a, 0); // error SAFE104
    [DistributedTask] public static void CopyIntoSpan(int[] row, [Capture] int[] a) => row.AsSpan().CopyTo(a); // error SAFE104
    [DistributedTask] public static void ArrayCopy(int[] row, [Capture] int[] a) => Array.Copy(row, a, 1); // error SAFE104
    [DistributedTask] public static void Marshal(int x, [Capture] List<int> a) => CollectionsMarshal.AsSpan(a)[0] = x; // error SAFE104
    [DistributedTask] public static void Helper(int x, [Capture] List<int> all) => Fill(all); // error SAFE104
    [DistributedTask] public static void Callback(int x, [Capture] List<int> all) => Locked(all, l => l.Add(x)); // error SAFE104
    [DistributedTask] public static void Swapped(int x, [Capture] int[] a) => Swap(ref a[0], ref a[1]); // error SAFE104
    [DistributedTask] public static async Task Awaited(int x, [Capture] List<int> a) => (await Later(a)).Add(x); // error SAFE104
    [DistributedTask] public static void InTuple(int x, [Capture] (int, List<int> All) pair) => pair.All.Add(x); // error SAFE104
    [DistributedTask] public static void InImmutable(int x, [Capture] ImmutableArray<Item> a) => a[x].Bump(); // error SAFE104
    [DistributedTask] public static void Memory(int x, [Capture] Memory<int> a) => a.Span[0] = x; // error SAFE104
    [DistributedTask] public static void Node(int x, [Capture] LinkedList<int> a) => a.First!.Next!.Value = x; // error SAFE104
    [DistributedTask] public static void SpanHelper(int x, [Capture] int[] a) => Zero(a); // error SAFE104
    [DistributedTask] public static void DeepHelper(int x, [Capture] Basket basket) => Deep(basket); // error SAFE104
    [DistributedTask] public static void Returned(int x, [Capture] Basket basket) => ItemsOf(basket).Clear(); // error SAFE104
    [DistributedTask] public static void Wrapped(int x, [Capture] List<int> all) => new Wrapper(all).Push(x); // error SAFE104
    [DistributedTask] public static void Found(int x, [Capture] List<Item> all) => all.First(i => i.Count > x).Bump(); // error SAFE104
    [DistributedTask] public static void Lambda(int x, [Capture] List<Item> all) => all.ForEach(i => i.Count++); // error SAFE104
    [DistributedTask] public static void OwnOperator(int x, [Capture] List<Item> all) => all.Each(i => i.Bump()); // error SAFE104
    [DistributedTask] public static void ShallowCopy(int x, [Capture] List<Item> all) => all.ToList()[0].Count++; // error SAFE104
    [DistributedTask] public static void ShallowWith(int x, [Capture] Basket b) => (b with { Name = "" }).Items.Clear(); // error SAFE104
    [DistributedTask] public static void Shared(int x, [Capture] Broadcast<HashSet<int>> ids) => ids.Value.Remove(x); // error SAFE104
    [DistributedTask] public static void SharedMember(int x, [Capture] Broadcast<Item> item) => item.Value.Count++; // error SAFE104

    [DistributedTask]
    public static void Aliases(int x, [Capture] Dictionary<int, List<int>> map, [Capture] int[] a, [Capture] Basket basket)
    {
        var alias = x > 0 ? map : [];
        alias.Clear(); // error SAFE104
        if (map.TryGetValue(x, out var list))
            list.Add(x); // error SAFE104
        foreach (var (_, values) in map)
            values.Sort(); // error SAFE104
        foreach (var pair in map)
            pair.Value.Sort(); // error SAFE104
        foreach (var values in map.Values.Where(v => v.Count > 0))
            values.Clear(); // error SAFE104
        ref var first = ref a[0];
        first = x; // error SAFE104
        Span<int> span = a;
        foreach (ref var cell in span)
            cell = 0; // error SAFE104
        var (_, items) = basket;
        items.Clear(); // error SAFE104
        if (basket is { Items: [var head, ..] })
            head.Bump(); // warning SAFE104
        if (TryItems(basket, out var found))
            found.Clear(); // error SAFE104
        Reset(a);

        static void Reset(int[] target) => target[0] = 0; // error SAFE104
    }

    [DistributedTask]
    public static void LaterRound(int x, [Capture] List<Item> all)
    {
        Item? previous = null;
        foreach (var item in all)
        {
            previous?.Bump(); // error SAFE104
            previous = item;
        }
    }

    [DistributedTask] public static int Factory(int x, [Resource(nameof(Open))] MemoryStream stream) => x;

    private static MemoryStream Open([Capture] Queue<int> sizes) => new(sizes.Dequeue()); // error SAFE104
}

public static partial class Unchanged
{
    private static int Rebind(List<int> list, int n, Point point)
    {
        list = [.. list];
        list.Sort();
        point.Move();
        return ++n;
    }

    private static int Look(ref int x) => x;
    private static void MoveFirst(Point[] points) => points[0].X++;

    [DistributedTask] public static int Cache(int x, [Capture] Model model) => model.Score(x) + model.Table()[x]++;
    [DistributedTask] public static int SharedCache(int x, [Capture] Broadcast<Model> model) => model.Value.Score(x);
    [DistributedTask] public static int ByValue(int x, [Capture] List<int> a, [Capture] int n, [Capture] Point p) => Rebind(a, n, p);
    [DistributedTask] public static int RefRead(int x, [Capture] int[] a) => Look(ref a[0]) + Volatile.Read(ref a[1]);
    [DistributedTask] public static int Persistent(int x, [Capture] ImmutableList<int> a) => a.Add(x).Sort().Count;
    [DistributedTask] public static int PersistentInterface(int x, [Capture] IImmutableSet<int> a) => a.Add(x).Remove(1).Count;
    [DistributedTask] public static string Text(string s, [Capture] string a) => a.Replace(s, "").Insert(0, s).Remove(1);
    [DistributedTask] public static int Linq(int x, [Capture] IEnumerable<int> a) => a.Reverse().Append(x).Order().Count();
    [DistributedTask] public static int Descending(int x, [Capture] SortedSet<int> a) => a.Reverse().First();
    [DistributedTask] public static int Vector(int x, [Capture] int[] a) => new System.Numerics.Vector<int>(a.AsSpan(x))[0];
    [DistributedTask] public static int WrappedCache(int x, [Capture] Model model) => model.Last = x;
    [DistributedTask] public static int OneMistake(int x, [Capture] Random random) => random.Next(); // error SAFE201
    [DistributedTask] public static int Search(int x, [Capture] int[] a) => a.AsSpan().IndexOf(x) + Array.BinarySearch(a, x);
    [DistributedTask] public static void CopyOut(int[] row, [Capture] int[] a) => a.CopyTo(row, 0);
    [DistributedTask] public static void ArrayCopyOut(int[] row, [Capture] int[] a) => Array.Copy(a, row, 1);
    [DistributedTask] public static void ChangesTheRow(Item row, [Capture] Item item) => row.Tags.AddRange(item.Tags);

    [DistributedTask]
    public static int Copies(int x, [Capture] List<int> a, [Capture] Item item, [Capture] Basket basket, [Capture] Point[] points)
    {
        var list = a;
        list = list.ToList();
        list.Sort();
        new List<int>(a).Add(x);
        a.Slice(0, 1).Clear();
        Array.Sort(a.ToArray());
        item.Copy().Tags.Clear();
        basket.Items.OrderBy(i => i.Count).ToList().RemoveAt(0);
        var renamed = basket with { Items = [] };
        renamed.Discount = 1;
        renamed.Items.Add(item);
        var refilled = basket with { };
        refilled.Notes = [.. basket.Notes];
        refilled.Notes.Clear();
        var point = points[0];
        point.Move();
        point.X = x;
        points[1..][0].X = x;
        ((Point[])points.Clone())[0].Move();
        MoveFirst([.. points]);
        var byItem = basket.Items.ToDictionary(i => i, _ => new List<int>());
        byItem[item].Add(x);
        basket.Items.Select(i => new Item { Count = i.Count }).First().Bump();
        basket.Items.Aggregate(new Item(), (sum, i) => { sum.Count += i.Count; return sum; }).Bump();
        var pair = (From: item, To: new Item());
        pair.To.Count = pair.From.Count;
        foreach (var each in points)
            each.Move();
        return item.Peek();
    }
}

public static partial class Buffers
{
    [DistributedTask]
    public static void Encode(string text, [Capture] byte[] buffer) =>
        System.Text.Encoding.UTF8.GetBytes(text, 0, 1, buffer, 0); // error SAFE104

    [DistributedTask]
    public static void Decode(char[] row, [Capture] byte[] buffer) => System.Text.Encoding.UTF8.GetChars(buffer, 0, 1, row, 0);

    [DistributedTask]
    public static bool AddBySpan(string text, [Capture] HashSet<string> seen) =>
        seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(text); // error SAFE104

    [DistributedTask]
    public static bool FindBySpan(string text, [Capture] HashSet<string> seen) =>
        seen.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text);
}
