using System.Reflection;

namespace SafeTasks.Serialization.Tests;

/// <summary>What is behind <see cref="object"/> arrives as its own type, or is refused by its path.</summary>
public sealed class ObjectTests
{
    private static readonly BuildResult Package = new TestProject("""
        public sealed class Entity
        {
            public Dictionary<string, object?> Properties { get; } = [];
            [System.Text.Json.Serialization.JsonIgnore] public object? Raw { get; set; }
        }
        public sealed class Bag : Dictionary<string, object>;
        public sealed record Holder<T>(T Value);
        public sealed record Money(decimal Amount);
        """) { Name = "Package", GlobalUsings = [], Generators = [] }.Build().Verify();

    private static readonly BuildResult Shared = new TestProject("""
        [Shippable] public sealed record Price(int Cents);
        [Shippable] public enum Tier { Free, Paid }
        [Shippable] public sealed record Envelope(object Content);
        """) { Name = "Shared" }.Build().Verify();

    private static readonly BuildResult App = new TestProject("""
        using System.Numerics;
        using System.Text.Json;
        [assembly: Shippable(typeof(Money)), Shippable(typeof(List<Point>)), Shippable(typeof(Point[])), Shippable(typeof(DayOfWeek))]
        [Shippable] public record Point(int X, int Y);
        public sealed record Point3(int X, int Y, int Z) : Point(X, Y);
        [Shippable] public struct Counter { public int Count; }
        [Shippable] public sealed class Node { public object? Next; }
        [Shippable] public interface IEvent;
        public sealed record Opened(int Id) : IEvent;
        public sealed record Unmarked(string Secret);
        public enum Mood { Secret }
        public sealed class Loose { public dynamic? Value { get; set; } public Dictionary<object, dynamic> Map = []; }
        public sealed class Guarded { private readonly object _gate = new(); public int Count { get { lock (_gate) return 0; } } }
        public sealed class Own : Dictionary<string, object>;
        public static class Secrets { [Shippable] private sealed record Inner(int X); public static object Make() => new Inner(1); }

        public static partial class Test
        {
            [DistributedTask] static void Items([Capture] object?[] items) { } // warning SAFE210
            [DistributedTask] static void Late([Capture] Loose loose) { } // warning SAFE210
            [DistributedTask] static void Declared([Capture] Node node) { } // warning SAFE210
            [DistributedTask] static void Chosen([Capture] Holder<object> holder) { } // warning SAFE210
            [DistributedTask] static void Inherited([Capture] Own own) { } // warning SAFE210
            [DistributedTask] static void Both([Capture] (Entity, Dictionary<string, object?>) both) { } // warning SAFE210
            [DistributedTask] static void Theirs([Capture] Entity entity, [Capture] Bag bag, [Capture] Envelope envelope) { }
            [DistributedTask] static void Locks([Capture] Guarded guarded) { }
            [DistributedTask] static void Bare([Capture] object value) { } // error SAFE201
            [DistributedTask] static void BareLate([Capture] dynamic value) { } // error SAFE201
            static Dataset<object> BareRows(SafeTaskEngine engine) => engine.Parallelize(new object[0]); // error SAFE204
            static Dataset<Node> Rows(SafeTaskEngine engine, Node[] nodes) => engine.Parallelize(nodes); // warning SAFE210

            public static ITaskClosure Values() => new ItemsClosure(
            [
                null, true, 'c', (sbyte)1, (byte)1, (short)1, (ushort)1, 27, 1u, 27L, 1ul, (nint)1, (nuint)1, (Half)1, 1f, 1d, 1.50m, Int128.One,
                UInt128.One, BigInteger.One, "a", "\ud800", Guid.AllBitsSet, DateTime.MaxValue, DateTimeOffset.Now, DateOnly.MaxValue,
                TimeOnly.MaxValue, TimeSpan.MinValue, new byte[] { 1 }, new Uri("a/b", UriKind.Relative), new Version(1, 2), DBNull.Value,
                new[] { "a", null }, new uint[200], new List<int> { 1 }, new List<byte> { 1 }, new List<int?> { null, 1 }, new List<byte[]> { new byte[1] },
                new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "a" }, new Dictionary<int, string> { [1] = "a" },
                new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase) { ["k"] = "v" }, new Dictionary<string, TimeSpan>(),
                new Dictionary<string, List<string>> { ["k"] = ["v"] }, new[] { new double[1] },
                new List<Dictionary<string, object>> { new() { ["k"] = new List<object> { 1, new object[] { new Point(1, 2) } } } },
                new Dictionary<object, object> { [1] = 1, [1L] = 2, [new Point(1, 2)] = 3 },
                new Point3(1, 2, 3), new Counter { Count = 1 }, new Opened(1), Secrets.Make(), new Price(1), Tier.Paid, new Money(1),
                new List<Point> { new(1, 2) }, new Point[1], DayOfWeek.Friday, new Envelope(new Point(1, 2)),
            ]);

            public static ITaskClosure Dynamic() => new LateClosure(new() { Value = 1, Map = { [2] = 3m } });

            public static ITaskClosure Packaged() => new TheirsClosure(new() { Properties = { ["n"] = 7 } }, new() { ["p"] = new Point(1, 2) }, new(1));

            public static string Identity()
            {
                var node = new Node();
                node.Next = new List<object> { node };
                object[] once = [27, true, new string('a', 2), new Counter(), new byte[1], new List<int>(), node];
                var got = Trip(new ItemsClosure([.. once, .. once, 27, JsonElement.Parse("{ \"a\": 1.0 }")])).Items;
                var raw = Trip(new TheirsClosure(new() { Raw = Stream.Null }, [], new(1))).Entity.Raw;
                return $"{got[..7].SequenceEqual(got[7..14], ReferenceEqualityComparer.Instance)} {got[0] == got[14]} "
                    + $"{((List<object>)((Node)got[6]!).Next!)[0] == got[6]} {(JsonElement)got[15]!} {raw is null}";
            }

            public static async Task<string> RowsCross()
            {
                await using var engine = new LocalEngine();
                var rows = Rows(engine, [new() { Next = 1 }, new() { Next = new Point(1, 2) }]);
                return string.Join(" ", await rows.Map(node => node.Next!.GetType().Name).CollectAsync());
            }

            public static ITaskClosure Holding(string what)
            {
                var (loop, deep) = (new List<object>(), (object)1);
                loop.Add(loop);
                for (var i = 0; i < 100_000; i++)
                    deep = new[] { deep };
                return new ItemsClosure([1, what switch
                {
                    "stream" => new List<object> { new MemoryStream() },
                    "record" => new Unmarked("Secret"),
                    "enum" => Mood.Secret,
                    "enums" => new Mood[1],
                    "anonymous" => new { Name = "Secret" },
                    "bare" => new object(),
                    "queue" => new Queue<int>(),
                    "levels" => new List<List<List<int>>>(),
                    "comparer" => new HashSet<object>(ReferenceEqualityComparer.Instance) { new Node(), "Secret" },
                    "loop" => loop,
                    _ => deep,
                }]);
            }

            static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));
        }
        """).Referencing(Package, Shared).Build();

    private static readonly Lazy<Assembly> Loaded = new(() => App.Load(Package, Shared));

    [Fact]
    public void Only_what_the_user_declared_is_reported()
    {
        App.Verify();

        Assert.Contains(App.Messages, message => message.Contains("loose.Value (object) may hold anything", StringComparison.Ordinal)
            && message.Contains("also concerns loose.Map", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Values")]
    [InlineData("Dynamic")]
    [InlineData("Packaged")]
    public void Each_value_arrives_as_its_own_type(string values)
    {
        var sent = Call<ITaskClosure>(values);

        Faithful.Equal(sent, Read(SafeTaskSerializer.Serialize(sent)));
    }

    [Fact]
    public void What_was_one_object_arrives_as_one() => Assert.Equal("True False True { \"a\": 1.0 } True", Call<string>("Identity"));

    [Fact]
    public async Task Rows_hold_the_same() => Assert.Equal("Int32 Point", await Call<Task<string>>("RowsCross"));

    [Theory]
    [InlineData("stream", "Items[1][0]", "holds a MemoryStream")]
    [InlineData("record", "Items[1]", "Mark Unmarked [Shippable]")]
    [InlineData("enum", "Items[1]", "[assembly: Shippable(typeof(Mood))]")]
    [InlineData("enums", "Items[1]", "Copy it into a List<object>")]
    [InlineData("anonymous", "Items[1]", "a [Shippable] record")]
    [InlineData("bare", "Items[1]", "holds a Object")]
    [InlineData("queue", "Items[1]", "Queue<Int32>")]
    [InlineData("levels", "Items[1]", "List<List<List<Int32>>>")]
    [InlineData("comparer", "Items[1]", "its comparer")]
    [InlineData("loop", "Items[1][0]", "holds itself")]
    [InlineData("deep", "Items[1][0][0]", "nested")]
    public void Anything_else_is_refused_by_its_path(string what, string path, string reason)
    {
        var refusal = Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Serialize(Call<ITaskClosure>("Holding", what)));

        Assert.StartsWith(path, refusal.Path, StringComparison.Ordinal);
        Assert.Contains(reason, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("Secret", refusal.Message, StringComparison.Ordinal);
    }

    private static T Call<T>(string method, params object[] arguments) =>
        (T)Loaded.Value.GetType("Test")!.GetMethod(method)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;

    private static ITaskClosure Read(byte[] bytes) => SafeTaskSerializer.Deserialize(
        bytes, (TaskCatalog)Loaded.Value.GetType("SafeTasks.Generated.AppTasks")!.GetProperty("Catalog")!.GetValue(null)!);
}
