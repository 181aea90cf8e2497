using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;

// Ordered, but with no equality of its own: only a sorted collection finds a copy of one.
public sealed class Rank(int value) : IComparable<Rank>
{
    public int Value { get; } = value;
    public int CompareTo(Rank? other) => Value.CompareTo(other!.Value);
}

public static partial class Samples
{
    static readonly string[] Words = ["pear", "Apple", "fig"];

    static readonly StringComparer?[] Comparers =
    [
        null, StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase, StringComparer.InvariantCulture,
        StringComparer.InvariantCultureIgnoreCase, StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreSymbols),
    ];

    static Dictionary<string, int> Map(StringComparer? comparer = null) => Words.ToDictionary(word => word, word => word.Length, comparer);

    static Dictionary<int, int> WithHoles()
    {
        var map = Enumerable.Range(0, 600).ToDictionary(i => -i);
        map.Remove(-3);
        map[1] = 1;
        return map;
    }

    static List<string> List => [.. Words];
    static HashSet<string?> HashSet => [.. Words, null];
    static SortedSet<int> SortedSet => [3, 1, 2];
    static Queue<string> Queue => new(Words);
    static Stack<string> Stack => new(Words);
    static LinkedList<string> LinkedList => new(Words);
    static Collection<string> Collection => [.. Words];
    static ObservableCollection<string> Observable => [.. Words];
    static ReadOnlyCollection<string> ReadOnlyCollection => Words.AsReadOnly();
    static ReadOnlySet<string> ReadOnlySet => new(new HashSet<string>(Words));
    static ConcurrentQueue<string> ConcurrentQueue => new(Words);
    static ConcurrentStack<string> ConcurrentStack => new(Words);
    static ConcurrentBag<string> ConcurrentBag => new(Words);
    static ImmutableArray<byte>?[] ImmutableArrays => [null, default(ImmutableArray<byte>), [], [1, 2], [.. new byte[200]]];
    static ImmutableList<int[]> ImmutableList => [[1], [2, 3]];
    static ImmutableHashSet<string> ImmutableHashSet => [.. Words];
    static ImmutableSortedSet<int> ImmutableSortedSet => [3, 1, 2];
    static ImmutableQueue<string> ImmutableQueue => [.. Words];
    static ImmutableStack<string> ImmutableStack => [.. Words];
    static FrozenSet<int> FrozenSet => Enumerable.Range(0, 50).ToFrozenSet();
    static PriorityQueue<string, int> PriorityQueue => new(Words.Select(word => (word, 1)).Append(("first", 0)));
    static PriorityQueue<int, string> PriorityQueueWithComparer => new(Words.Select(word => (1, word)), StringComparer.Ordinal);

    static Dictionary<int, int> InsertionOrder => WithHoles();
    static Dictionary<(int, string), List<int>?> TupleKeys => new() { [(1, "a")] = null, [(0, "b")] = [1] };
    static SortedDictionary<string, int> SortedDictionary => new(Map());
    static SortedList<string, int> SortedList => new(Map());
    static OrderedDictionary<string, int> OrderedDictionary => new(Map());
    static ReadOnlyDictionary<string, int> ReadOnlyDictionary => Map().AsReadOnly();
    static ConcurrentDictionary<int, int> ConcurrentDictionary => new(WithHoles());
    static ImmutableDictionary<string, int> ImmutableDictionary => Map().ToImmutableDictionary();
    static ImmutableSortedDictionary<string, int> ImmutableSortedDictionary => Map().ToImmutableSortedDictionary();
    static FrozenDictionary<string, int> FrozenDictionary => Map().ToFrozenDictionary();
    static ReadOnlySet<Rank> SortedBehindReadOnlySet => new(new SortedSet<Rank> { new(2), new(1) });
    static ReadOnlyDictionary<Rank, int> SortedBehindReadOnlyDictionary => new(new SortedDictionary<Rank, int> { [new(1)] = 1 });

    static IEnumerable<string?>?[] BehindEnumerable =>
    [
        null, Words, List, HashSet, Queue, Stack, LinkedList, Collection, Observable, ReadOnlyCollection, ReadOnlySet, ConcurrentQueue,
        ConcurrentStack, ConcurrentBag, Words.ToImmutableArray(), Words.ToImmutableList(), ImmutableHashSet, ImmutableQueue, ImmutableStack,
        Words.ToFrozenSet(), new ArraySegment<string>(Words, 1, 2), Enumerable.Empty<string>(),
    ];
    static (ICollection<int>, IList<int>, IReadOnlyCollection<int>, IReadOnlyList<byte>, ISet<int>) Interfaces =>
        ([1], new[] { 2 }, new Stack<int>([3, 4]), new byte[] { 5 }, SortedSet);
    static (IImmutableList<int>, IImmutableSet<int>, IImmutableQueue<int>, IImmutableStack<int>) ImmutableInterfaces =>
        ([1], ImmutableSortedSet, [2, 3], [4, 5]);
    static IProducerConsumerCollection<string> ProducerConsumer => ConcurrentStack;
    static Collection<string> SubclassThatIsListed => Observable;
    static IEnumerable<KeyValuePair<string, int>>[] BehindPairs => [Map(StringComparer.OrdinalIgnoreCase), Map().ToList(), SortedList];
    static (IDictionary<string, int>, IImmutableDictionary<string, int>) DictionaryInterfaces => (SortedList, ImmutableSortedDictionary);

    static List<IReadOnlySet<string>[]> SetComparers =>
    [
        .. Comparers.Select(IReadOnlySet<string>[] (c) =>
        [
            new HashSet<string>(Words, c), new HashSet<string>(c), new SortedSet<string>(Words, c), Words.ToImmutableHashSet(c),
            Words.ToImmutableSortedSet(c), Words.ToFrozenSet(c), Words[..0].ToFrozenSet(c), new ReadOnlySet<string>(Words.ToHashSet(c)),
        ]),
    ];

    static List<IReadOnlyDictionary<string, int>[]> DictionaryComparers =>
    [
        .. Comparers.Select(IReadOnlyDictionary<string, int>[] (c) =>
        [
            Map(c), new SortedDictionary<string, int>(Map(), c), new SortedList<string, int>(Map(), c), Map(c).AsReadOnly().AsReadOnly(),
            new OrderedDictionary<string, int>(Map(), c), new ConcurrentDictionary<string, int>(Map(), c), Map().ToImmutableDictionary(c),
            Map().ToImmutableSortedDictionary(c), Map().ToFrozenDictionary(c), new SortedDictionary<string, int>(Map(), c).AsReadOnly(),
        ]),
    ];
}
