// A formatter repeats initializers: for members left behind, which these samples leave as they were made, and for older bytes.
using System.Collections.Immutable;
using System.Text;
using MessagePack;
using Words = System.Collections.Generic.List<string>;
using static System.Math;

public static class Shared
{
    public static readonly string Greeting = "hello";
    public static int Twice(this int number) => 2 * number;
    public static void Add(this Queue<int> queue, int item) => queue.Enqueue(item);
}

public enum Mode { Off, On }
public sealed record Option(int Size = 1) { public string Label { get; set; } = ""; public List<int> Items { get; } = []; }

// Its constructor changes what it is given, so it never runs on a worker.
public class Repeated<T> where T : new()
{
    private const int Size = 3;
    private const int Negative = -1;
    private const string Prefix = "p";
    internal static readonly int Start = 4;

    public Repeated(int id) => Id = id + 1;

    public int Id { get; }
    [IgnoreMember] private readonly Dictionary<string, int> _cache = new(StringComparer.OrdinalIgnoreCase);
    [IgnoreMember] public readonly object Gate = new();
    [IgnoreMember] public byte[] Buffer = new byte[Size];
    [IgnoreMember] public int[] Braces = { 1, Size };
    [IgnoreMember] public int[,] Grid = { { 1, 2 }, { 3, 4 } };
    [IgnoreMember] public Option[][] Jagged = new Option[2][];
    [IgnoreMember] public string[] Implicit = new[] { "a", Prefix };
    [IgnoreMember] public T[] OfParameter = new T[] { new() };
    [IgnoreMember] public T Made = new T();
    [IgnoreMember] public T[] None = Array.Empty<T>();
    [IgnoreMember] public Words Aliased { get; } = new Words { "a", nameof(Id) };
    [IgnoreMember] public ImmutableArray<int> Spread { get; } = [1, .. Enumerable.Range(Start, 2)];
    [IgnoreMember] public List<int> Query { get; } = Enumerable.Range(0, Size).Select(value => value.Twice()).ToList();
    [IgnoreMember] public List<long> Cast { get; } = new object[] { 1L }.Cast<long>().ToList();
    [IgnoreMember] public string Hole { get; init; } = $"{Shared.Greeting,8}:{Max(Start, 2):D3}{Prefix}";
    [IgnoreMember] public string Receiver = Size.ToString() + Negative.CompareTo(0) + Mode.On.ToString();
    [IgnoreMember] public int Minus = Start-Negative;
    [IgnoreMember] public long Widened = Start;
    [IgnoreMember] public byte Narrow = 5;
    [IgnoreMember] public double? Lifted = 1;
    [IgnoreMember] public Mode Zero = 0;
    [IgnoreMember] public (int Left, string Right) Named = (Left: 1, Right: "r");
    [IgnoreMember] public Option Nested = new(Size: 2) { Label = "l", Items = { 1 } };
    [IgnoreMember] public Option? Chosen = Start > 0 ? new() : null;
    [IgnoreMember] public Option Switched = Start switch { Size => new(), > Size and < 9 => new(9), _ => new() };
    [IgnoreMember] public int? Conditional = Shared.Greeting?.Length;
    [IgnoreMember] public Type Open = typeof(List<>);
    [IgnoreMember] public Dictionary<string, int> Indexed = new()
    {
        // A comment.
        ["global::a"] = 1, /* another */
        [Prefix] = default,
    };
    [IgnoreMember] public string Raw = """
        two
        lines
        """;
    [IgnoreMember] public int Unset;
    [IgnoreMember] public StringBuilder? Optional;

    public int Cached => _cache.Count;
}

public sealed class Inherits() : Repeated<int>(1);

public sealed class UsesParameter(int size, string name)
{
    [IgnoreMember] private readonly int[] _scratch = new int[size];
    public string Name { get; } = name + "!";
    public int Size => size + _scratch.Length;
}

// Only its own constructor can run this initializer, and that also runs one whose result must not stay.
public sealed class UsesPrivate(int size)
{
    private static int s_made;
    [IgnoreMember] private readonly List<int> _cache = Create();
    public int Size { get; } = size;
    public int Serial { get; } = ++s_made;
    public int Cached => _cache.Count;
    private static List<int> Create() => [1];
}

public sealed record Linked { public Linked(Linked? next) => Next = next; public Linked? Next { get; } [IgnoreMember] public int Mark = 7; }
public struct LeftInStruct() { public int Id; [IgnoreMember] public int Marker = -1; }
public sealed record LeftPositional(int Id, [property: IgnoreMember] string Label = "default", [property: IgnoreMember] Stream? Log = null);
public sealed record OnlyLeft([property: IgnoreMember] string? Label) { public OnlyLeft(Uri? uri) : this(uri?.Host) { } }

// Ordinary members, whose initializers a formatter must repeat correctly or not at all.
public sealed class Shipped
{
    private static readonly (int Low, int High) s_range = (1, 2);
    private static int Hidden() => 1;

    public byte[] Data { get; set; } = new byte[0];
    public int[] Braces = { 1, 2 };
    public string Hole = $"{DateTime.UnixEpoch:O}";
    public Guid Id { get; } = Guid.NewGuid();
    public int Private = Hidden() + s_range.Low;
    public List<int> Query = (from n in new[] { 1 } select n).ToList();
    public Queue<int> ByExtension = new() { 1, 2 };
    public int Parsed = int.TryParse("1", out var value) ? value : 0;
    public int? Chained = Shared.Greeting?.Length.Twice();
    public int Anonymous = new { Count = 1 }.Count;
    public int Local = new Func<int>(() => { return One(); static int One() => 1; })();
    public bool Pattern = Shared.Greeting is { Length: > 1 } and not "x";
    public (int A, int B) Pair = (A: 1, B: 2);
    public IReadOnlyList<int> Interface = new List<int> { 1 };
    public Option Copy = new Option() with { Label = "c" };
    public ReadOnlyMemory<byte> Utf8 = "a"u8.ToArray();
    public string? Null = null;
    public string Suppressed = null!;
    public DateTime Default = default;
    public string? DefaultText = default;
    public nint Native = 1;
    public decimal Money = 1.50m;
    public float Single = -0f;
}

public static partial class Samples
{
    static Repeated<Nothing> WithoutConstructor => new(1);
    static Inherits Inherited => new();
    static UsesParameter Parameter => new(2, "n");
    static UsesPrivate Private => new(2);
    static LeftInStruct Struct => new() { Id = 1 };
    static (LeftPositional, OnlyLeft) Positional => (new(1), new((string?)null));
    static Linked CopyConstructor => new(null) { Mark = 7 };
    static Shipped Ordinary => new();
}

public sealed class Nothing;
