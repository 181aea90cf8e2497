using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;
using System.Numerics;
using System.Text;
using MessagePack;

#pragma warning disable SAFE106 // The format has a layout for local times too.

namespace SafeTasks.Serialization.Tests;

/// <summary>The closure whose bytes are in format1.txt. Users store such bytes, so neither changes: a new layout gets a new pair.</summary>
internal static partial class Format1
{
    internal enum Colour : short
    {
        Red = -1,
        Blue = 300,
    }

    [Union(0, typeof(Leaf)), Union(5, typeof(Branch))]
    internal interface ITree;

    [DistributedTask("format1")]
    public static partial int EveryLayout(
        [Capture] (bool, sbyte, byte, short, ushort, int, uint, long, ulong, nint, nuint) integers,
        [Capture] (Int128, UInt128, BigInteger) wideIntegers,
        [Capture] (float, double, Half, Half, decimal, decimal, Complex, Vector2) reals,
        [Capture] (char, Rune, string, string, string?, Guid, Version, Uri, Uri) text,
        [Capture] (DateTime, DateTime, DateTime, DateTimeOffset, DateOnly, TimeOnly, TimeSpan) times,
        [Capture] (Colour, int?, int?, ImmutableArray<int>?, Tuple<int, string>, KeyValuePair<int, int>) wrappers,
        [Capture] (byte[], int[], short[], int[,], BitArray, Memory<byte>, ReadOnlyMemory<int>, ArraySegment<int>) arrays,
        [Capture] (List<int>, HashSet<int>, Stack<int>, Dictionary<int, int>, PriorityQueue<int, int>, ImmutableArray<byte>) bare,
        [Capture] IEnumerable<int>[] sequences,
        [Capture] IReadOnlyDictionary<int, int>[] dictionaries,
        [Capture] ISet<string>[] comparers,
        [Capture] (Derived, Numbered, Named, Pet, Pet) objects,
        [Capture] ITree union,
        [Capture] (Nesting, Broadcast<string>) others) => 0;

    public static EveryLayoutClosure Closure() => new(
        (true, -100, 200, -1_000, 60_000, -100_000, 4_000_000_000, long.MinValue, ulong.MaxValue, -1, 1),
        (-2, UInt128.One << 100, BigInteger.Pow(-3, 51)),
        (1.5f, -0d, (Half)2, BitConverter.UInt16BitsToHalf(0x7C01), 1.50m, new(0, 0, 0, true, 2), new(1, 2), new(3, 4)),
        ('é', new(0x1F600), Nesting.Secret, "a\ud800", null, new("0f8fad5b-d9cb-469f-a165-70867728950e"), new(1, 2, 3),
            new("https://example.org/a"), new("//host/share", UriKind.Relative)),
        (new(638_000_000_000_000_001, DateTimeKind.Utc), new(2, DateTimeKind.Local), new(3), new(2024, 1, 2, 3, 4, 5, new(5, 30, 0)),
            new(2024, 1, 2), new(3, 4), TimeSpan.FromDays(-1)),
        (Colour.Blue, null, 1, default(ImmutableArray<int>), new(1, "a"), new(2, 3)),
        ([1, 2], [3, 4], [.. Enumerable.Range(0, 128).Select(i => (short)i)], new[,] { { 1, 2, 3 }, { 4, 5, 6 } }, new([true, false]),
            new byte[] { 5 }, new[] { 6 }, new([7, 8], 1, 1)),
        ([1, 2], [2, 1], new([1, 2]), new() { [2] = 1 }, new([(1, 2), (3, 1)]), [1, 2]),
        Sequences([1, 2]),
        Dictionaries(new() { [1] = 2 }),
        [
            new HashSet<string>(StringComparer.Ordinal), new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "a" },
            new SortedSet<string>(StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreSymbols)) { "a", "b" },
        ],
        (new(1, 2), new(3, 4), new(5), new(), new Cat(9)),
        new Branch(new Leaf(1), null),
        (new(2), Broadcast.Of("shared")));

    // A collection that has no order of its own holds one item, so that its bytes are certain. None is shared, which takes format 2.
    private static IEnumerable<int>[] Sequences(int[] items) =>
    [
        items.ToList(), items, items.ToHashSet(), new SortedSet<int>(items), new Queue<int>(items), new Stack<int>(items),
        new LinkedList<int>(items), new Collection<int>([.. items]), new ObservableCollection<int>(items), items.ToList().AsReadOnly(),
        new ReadOnlySet<int>(items.ToHashSet()), new ConcurrentQueue<int>(items), new ConcurrentStack<int>(items),
        new ConcurrentBag<int>(items[..1]), items.ToImmutableList(), items.ToImmutableArray(), items[..1].ToImmutableHashSet(),
        items.ToImmutableSortedSet(), ImmutableQueue.CreateRange(items), ImmutableStack.CreateRange(items), items[..1].ToFrozenSet(),
        new ArraySegment<int>(items), new ReadOnlySet<int>(new SortedSet<int>(items)),
    ];

    private static IReadOnlyDictionary<int, int>[] Dictionaries(Dictionary<int, int> map) =>
    [
        map, new SortedDictionary<int, int>(map), new SortedList<int, int>(map), new OrderedDictionary<int, int>(map),
        map.ToDictionary().AsReadOnly(), new ConcurrentDictionary<int, int>(map), map.ToImmutableDictionary(),
        map.ToImmutableSortedDictionary(), map.ToFrozenDictionary(), new SortedDictionary<int, int>(map).AsReadOnly(),
    ];

    internal abstract record Base(int First);

    internal sealed record Derived(int First, int Second) : Base(First);

    internal sealed record Numbered([property: Key(3)] int Last, [property: Key(1)] int First);

    internal sealed record Named([property: Key("n")] int Number);

    [Union(0, typeof(Cat))]
    internal record Pet;

    internal sealed record Cat(int Lives) : Pet;

    internal sealed record Leaf(int Value) : ITree;

    internal sealed record Branch(ITree? Left, ITree? Right) : ITree;
}
