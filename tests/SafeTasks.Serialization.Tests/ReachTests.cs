using Microsoft.CodeAnalysis;
using Microsoft.Extensions.Primitives;

namespace SafeTasks.Serialization.Tests;

/// <summary>Types ship without a word from the user, wherever they are declared and whatever their package is called.</summary>
public sealed class ReachTests
{
    private const string Trips = """
        public static partial class Test
        {
            static T Trip<T>(T closure) where T : ITaskClosure<T> => SafeTaskSerializer.Deserialize<T>(SafeTaskSerializer.Serialize(closure));
        }
        """;

    [Fact]
    public async Task Private_types_need_no_partial_class()
    {
        var build = new TestProject(Trips, """
            using MessagePack;
            public sealed class Trie
            {
                private readonly Node _root = new();
                private readonly Dictionary<Mode, (Span, int)?> _spans = new() { [Mode.Two] = (new(1, 2), 3) };
                private readonly IMark[] _marks = [new Mark(4)];
                public Trie() => _root.Children['a'] = new() { Parent = _root };
                private enum Mode : byte { One, Two }
                private record struct Span(int From, int To);
                [Union(0, typeof(Mark))] private interface IMark;
                private sealed record Mark(int At) : IMark;
                private class Node
                {
                    private readonly object _gate = new();
                    public static readonly Node Leaf = new();
                    public Node? Parent;
                    public Node Last { get; set; } = Leaf;
                    public Dictionary<char, Node> Children { get; } = [];
                    [IgnoreMember] public List<int> Seen { get; } = [];
                    public int Count { get { lock (_gate) return Seen.Count; } }
                }
            }
            public sealed class Chain<T>(T first)
            {
                private readonly Link _head = new(first, new(first, null));
                public override string ToString() => $"{_head.Next!.Value}";
                private sealed record Link(T Value, Link? Next);
            }
            [Union(0, typeof(Circle)), Union(1, typeof(Dot))]
            public abstract record Figure
            {
                public static Figure[] All => [new Circle(2), new Dot()];
                private sealed record Circle(int Radius) : Figure;
                private sealed record Dot : Figure;
            }
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] Trie trie, [Capture] Chain<int> chain, [Capture] Figure[] figures) { }
                public static object[] Run() => new UseClosure(new(), new(5), Figure.All) is var sent ? [sent, Trip(sent)] : [];
            }
            """).Build().Verify();

        var both = await build.RunAsync<object[]>();

        Faithful.Equal(both[0], both[1]);
    }

    [Fact]
    public async Task A_package_that_Microsoft_signs_is_no_part_of_the_framework()
    {
        var project = new TestProject(Trips, """
            using Microsoft.Extensions.Logging;
            using Microsoft.Extensions.Primitives;
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] StringSegment part, [Capture] StringValues values, [Capture] EventId id) { }
                [DistributedTask] static void Shared([Capture] UriBuilder builder) { } // error SAFE201
                [DistributedTask] static void Service([Capture] ILoggerFactory logs) { } // error SAFE201
                public static string Run() =>
                    Trip(new UseClosure(new("abc", 1, 1), "d", new(7, "e"))) is var (part, values, id) ? $"{part} {part.Buffer} {values} {id}" : "";
            }
            """);
        var primitives = MetadataReference.CreateFromFile(typeof(StringSegment).Assembly.Location);

        var build = (project with { References = project.References.Add(primitives) }).Build().Verify();

        Assert.Equal("b abc d e", await build.RunAsync<string>());
    }

    [Fact]
    public async Task A_hidden_member_stays_behind_if_anything_in_it_cannot_ship()
    {
        var library = new TestProject("""
            using System.Text.Json.Serialization;
            public sealed record Headers(Stream? Raw);
            public sealed record Response(Headers Headers);
            public sealed class Entity
            {
                public string City { get; set; } = "";
                [JsonIgnore] public Response? Response { get; set; }
            }
            public sealed class Wrapper
            {
                [JsonInclude] private Response _kept = new(new(null));
                [JsonIgnore] public Response Shown => _kept;
            }
            """) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();
        var build = new TestProject(Trips, """
            public sealed class Own
            {
                [System.Text.Json.Serialization.JsonIgnore] public Response? Last { get; set; }
            }
            public static partial class Test
            {
                [DistributedTask] static void Use([Capture] Entity entity, [Capture] Own own) { }
                [DistributedTask] static void Keep([Capture] Wrapper wrapper) { } // warning SAFE206
                public static string Run()
                {
                    var response = new Response(new(Stream.Null));
                    var (entity, own) = Trip(new UseClosure(new() { City = "Oslo", Response = response }, new() { Last = response }));
                    return $"{entity.City} {entity.Response is null} {own.Last is null} {Trip(new KeepClosure(new())).Wrapper.Shown is null}";
                }
            }
            """).Referencing(library).Build().Verify();

        Assert.Equal("Oslo True True False", await build.RunAsync<string>(library));
    }
}
