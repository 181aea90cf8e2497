namespace SafeTasks.Contracts.Tests;

/// <summary>One collection that two captures hold with different item types, read by a build that meets the later one first.</summary>
public sealed class CovariantPairTests
{
    private const string Types = """
        public interface IShape;
        public interface IRound : IShape;
        [Shippable]
        public class Circle : IRound { public «int→long» Radius; public IEnumerable<IShape>? Peers; public List<Circle>? Own; }
        [Shippable«→, ShipsAs("Ring")»] public sealed class «Ring→Band» : Circle;
        «→public sealed class Oval : Circle;»
        public sealed class Square : IShape { PADDING }

        [Union(0, typeof(Ball)), Union(1, typeof(ISoft))] public interface IToy;
        [Union(0, typeof(Bear)), Union(1, typeof(Doll))] public interface ISoft : IToy;
        public sealed record Ball : IToy;
        public sealed record Bear : ISoft;
        public sealed record Doll : ISoft;

        public static class Values
        {
            public static readonly List<Circle> circles = [new() { Radius = 1 }, new «Ring→Band»(), null!], none = [], linked = Linked();
            public static readonly Circle[] array = [.. circles];
            public static readonly Circle[,] grid = { { new(), new «Ring→Band»() } };
            public static readonly HashSet<Circle> set = [new(), new «Ring→Band»()];
            public static readonly System.Collections.ObjectModel.ReadOnlyCollection<Circle> wrapper = circles.AsReadOnly();
            public static readonly List<string> words = ["a", null!, "b", "b"];
            public static readonly List<ISoft> soft = [new Bear(), new Doll()];
            public static readonly List<Ball> balls = [new()];
            public static readonly List<List<Circle>> lists = [circles];

            static List<Circle> Linked()
            {
                List<Circle> all = [new(), new «Ring→Band»()];
                all.ForEach(circle => (circle.Peers, circle.Own) = (all, all));
                return all;
            }
        }
        """;

    private static readonly (string First, string Second, string A, string B)[] Pairs =
    [
        ("IEnumerable<IShape>", "List<Circle>", "circles", "circles"),
        ("List<Circle>", "IEnumerable<IShape>", "circles", "circles"),
        ("IEnumerable<IShape>", "List<Circle>", "none", "none"),
        ("List<Circle>", "IReadOnlyList<IShape>", "none", "none"),
        ("IEnumerable<IShape>", "List<Circle>", "linked", "linked"),
        ("List<Circle>", "IEnumerable<IShape>", "linked", "linked"),
        ("IEnumerable<IShape>", "IReadOnlyList<IRound>", "circles", "circles"),
        ("IEnumerable<IRound>", "IEnumerable<object>", "circles", "circles"),
        ("IShape[]", "Circle[]", "array", "array"),
        ("Circle[]", "IList<IShape>", "array", "array"),
        ("IShape[,]", "Circle[,]", "grid", "grid"),
        ("IReadOnlyCollection<IShape>", "HashSet<Circle>", "set", "set"),
        ("HashSet<Circle>", "IEnumerable<IShape>", "set", "set"),
        ("IEnumerable<IShape>", "IReadOnlyList<Circle>", "wrapper", "wrapper"),
        ("IEnumerable<IShape>", "List<Circle>", "wrapper", "circles"),
        ("IEnumerable<object>", "List<string>", "words", "words"),
        ("IEnumerable<IToy>", "IEnumerable<ISoft>", "soft", "soft"),
        ("List<ISoft>", "IEnumerable<IToy>", "soft", "soft"),
        ("IEnumerable<IToy>", "IEnumerable<Ball>", "balls", "balls"),
        ("List<Circle>", "IEnumerable<Circle>", "none", "none"),
    ];

    [Theory]
    [InlineData("b, a", false)]
    [InlineData("b", true)]
    [InlineData("a, b", true)]
    public void It_stays_one_collection_of_its_real_type_when_the_first_moves_or_goes(string order, bool isShapeLarge)
    {
        var (before, after) = Deploy(Pairs, order, isShapeLarge);

        Assert.DoesNotContain(after.Built.Diagnostics, diagnostic => diagnostic.Id is not ("SAFE402" or "SAFE210"));
        Assert.All(Enumerable.Range(0, Pairs.Length), pair => Assert.Equal(Write(after, pair), after.Rewrite(Write(before, pair))));
    }

    [Fact]
    public void Items_that_the_stored_shape_cannot_name_anew_are_refused()
    {
        (string, string, string, string)[] pairs =
        [
            ("List<string>", "IEnumerable<object>", "words", "words"),
            ("IEnumerable<IEnumerable<IShape>>", "List<List<Circle>>", "lists", "lists"),
        ];

        var (before, after) = Deploy(pairs, "b, a");

        Assert.All([0, 1], pair => Assert.Contains("Put that member back", after.Refuse(Write(before, pair)).Reason));
    }

    [Fact]
    public void So_is_a_later_member_whose_items_are_an_interface_that_has_been_renamed()
    {
        const string Shapes = """
            public interface IShape;
            public interface «IRound→ICurved» : IShape;
            public sealed record Circle : «IRound→ICurved» { public static readonly List<«IRound→ICurved»> All = [new Circle()]; }
            """;
        var (old, next) = Release.OfTask(
            "[Capture] IEnumerable<IShape> a, [Capture] List<«IRound→ICurved»> b", Shapes, "Circle.All, Circle.All").Versions();

        Assert.Contains("no longer have one type", new Deployed(next).Refuse(new Deployed(old).Write()).Reason);
    }

    [Fact]
    public void Damaged_bytes_give_a_refusal_or_a_value()
    {
        var pairs = Array.FindAll(Pairs, pair => pair.A is "linked" or "words" or "soft");
        var (before, after) = Deploy(pairs, "b, a");
        foreach (var genuine in pairs.Select((_, pair) => Write(before, pair)))
        {
            for (var place = 0; place < genuine.Length; place++)
            {
                byte[] bytes = [.. genuine];
                bytes[place] ^= (byte)(1 << (place % 8));
                var error = Xunit.Record.Exception(() => SafeTaskSerializer.Deserialize(StoredForm.Reseal(bytes), after.Catalog));
                Assert.True(error is null or SafeTaskSerializationException);
            }
        }
    }

    private static (Deployed, Deployed) Deploy(
        (string First, string Second, string A, string B)[] pairs, string order, bool isShapeLarge = false)
    {
        var isRemoved = !order.Contains('a');
        var tasks = pairs.Select((pair, i) =>
        {
            string Captures(string names) =>
                string.Join(", ", names.Split(", ").Select(name => $"[Capture] {(name == "a" ? pair.First : pair.Second)} {name}"));
            return $"[DistributedTask] public static void Send{i}(«{Captures("a, b")}→{Captures(order)}») {{ }}";
        });
        var closures = pairs.Select((pair, i) => $"new Send{i}Closure({(isRemoved ? $"«A: {pair.A}, →»" : $"A: {pair.A}, ")}B: {pair.B})");
        var padding = Enumerable.Range(0, isShapeLarge ? 100 : 0).Select(i => $"public int Padding{i};");
        var (old, next) = new Release($$"""
            using static Values;
            {{Types.Replace("PADDING", string.Concat(padding))}}
            public static partial class Jobs
            {
                {{string.Join('\n', tasks)}}
                public static ITaskClosure[] All() => [{{string.Join(", ", closures)}}];
            }
            """).Versions();
        return (new(old), new(next.After(old)));
    }

    private static byte[] Write(Deployed build, int pair) =>
        SafeTaskSerializer.Serialize(((ITaskClosure[])build.Assembly.GetType("Jobs")!.GetMethod("All")!.Invoke(null, null)!)[pair]);
}
