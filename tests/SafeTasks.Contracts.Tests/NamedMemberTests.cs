using Microsoft.Extensions.Logging;

namespace SafeTasks.Contracts.Tests;

/// <summary>Edits that only the names in a stored closure survive. The new version's arguments are what it must read from old bytes.</summary>
public class NamedMemberTests
{
    private const string Hundreds = "Enumerable.Range(-100, 200)";

    [Theory]
    [InlineData("[Capture] int «a→b», [Capture] int «b→a»", "«1, 2→2, 1»")]
    [InlineData("«→[Capture] int? b, »[Capture] int a«, [Capture] int c→, [Capture] int c»", "«→null, »1, 3")]
    [InlineData("[Capture] int a«, [Capture] List<string> b→», [Capture] int c", "1«, [\"x\"]→», 3")]
    [InlineData("«[Capture]→[Resource]» Uri a, [Capture] int b", "«new(\"urn:b\"), →»1")]
    [InlineData("[Capture] «int→long» a, [Capture] «byte→decimal» b, [Capture] «float→double» c, [Capture] «int→double?» d", "-1, 2, 0.1f, 4")]
    [InlineData("[Capture] Guid«→?» a, [Capture] ImmutableArray<int>«→?» b", "Guid.AllBitsSet, default(ImmutableArray<int>)")]
    [InlineData("[Capture] «int→long»[] a, [Capture] List<int«→?»> b", $"[.. {Hundreds}], [.. {Hundreds}]")]
    [InlineData("[Capture] «float→double»[,] a, [Capture] Half«→?»[] b", "new «float→double»[20, 20], [.. new Half[200]]")]
    [InlineData("[Capture] Memory<«byte→short»> a, [Capture] HashSet<«uint→ulong»> b", "new «byte→short»[] { 200 }, [uint.MaxValue]")]
    [InlineData("[Capture] «List→IReadOnlyList»<int> a, [Capture] «Dictionary→IDictionary»<string, int> b",
        "new List<int> { 1 }, new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { [\"a\"] = 1 }")]
    public void Of_captures(string parameters, string arguments) => Survives(Release.OfTask(parameters, "", arguments));

    [Theory]
    [InlineData("public record T(«int A, int B→int B, int A»);", "new(A: 1, B: 2)")]
    [InlineData("public class T { public int A; «→public bool New;» public int B; }", "new() { A = 1, B = 2 }")]
    [InlineData("public class T { «public U? Gone;→» public int B; } public record U(int X);", "new() { «Gone = new(1), →»B = 2 }")]
    [InlineData("public class T { «→[IgnoreMember]» public int A; public int B; }", "new() { «A = 1, →»B = 2 }")]
    [InlineData("public class T { [Key(«0→5»)] public int A; [Key(«3→0»)] public int B; }", "new() { A = 1, B = 2 }")]
    [InlineData("«→[MessagePackObject(true)]» public class T { public int A; public int B; }", "new() { A = 1, B = 2 }")]
    [InlineData("public class B { «→public int A;» } public class T : B { public int C; «public int A;→» }", "new() { A = 1, C = 2 }")]
    [InlineData("public class B { int _x = 1; public int X => _x++; } public class T : B { «→public int N;» int _x = 2; public int Y => _x++; }",
        "new()")]
    [InlineData("public record T(U A, «U→V» B); public record U(int X); public record V(long X);", "new(new(1), new(2))")]
    [InlineData("«→[NoLongerShips(\"A\")]» public class T { «public int A;→public int B = 7;» }", "new()")]
    [InlineData("public record T(U? A, ImmutableArray<string?>«→?» B); public record «class→struct» U(int X);", "new(null, [null])")]
    [InlineData("public record T(«T? Next, int Id→int Id, T? Next»);",
        "Enumerable.Range(1, 10_000).Aggregate(new T(Id: 0, Next: null), (next, id) => new T(Id: id, Next: next))")]
    [InlineData("public enum T«→ : long» { A, B }", "T.B")]
    public void Of_a_type(string types, string value) => Survives(Release.OfTask("[Capture] T t, [Capture] int end", types, value + ", 99"));

    [Fact]
    public void The_task_can_say_what_was_removed_and_not_renamed()
    {
        var release = Release.OfTask(
            "[Capture] T t, «[Capture] int old→[Capture] int young = 4»", "public class T { «public int A;→public int B;» }", "new(), «1→4»");

        Survives(release with { Source = release.Source.Replace("[DistributedTask]", "[DistributedTask«→, NoLongerShips(\"old\", \"T.A\")»]") });
    }

    [Theory]
    [InlineData("List<Node> a", "List<Node> b", "all", "all")]
    [InlineData("Node a", "List<Node> b", "all[1]", "all")]
    [InlineData("List<Node> a", "Node b", "all", "all[0]")]
    [InlineData("HashSet<Node> a", "IEnumerable<Node> b", "set", "set")]
    [InlineData("IEnumerable<int> a", "int[] b", "numbers", "numbers")]
    [InlineData("int[] a", "Memory<int> b", "numbers", "numbers.AsMemory(1)")]
    [InlineData("List<Node> a", "System.Collections.ObjectModel.ReadOnlyCollection<Node> b", "all", "all.AsReadOnly()")]
    [InlineData("System.Text.Json.Nodes.JsonNode a", "System.Text.Json.Nodes.JsonNode b", "json", "json[0]!")]
    [InlineData("Node a", "Broadcast<List<Node>> b", "all[0]", "Broadcast.Of(all)")]
    public void Shared_objects_stay_shared_when_their_first_use_moves_or_goes(string first, string second, string a, string b)
    {
        const string Types = """
            public sealed class Node
            {
                «public Node? Next; public List<Node>? All;→public List<Node>? All; public Node? Next;»
                public int Id;
            }

            public static class Values
            {
                public static readonly List<Node> all = Ring();
                public static readonly HashSet<Node> set = [.. all];
                public static readonly int[] numbers = [1, 2, 3];
                public static readonly System.Text.Json.Nodes.JsonNode json = System.Text.Json.Nodes.JsonNode.Parse("[[1], 2]")!;

                static List<Node> Ring()
                {
                    List<Node> ring = [.. Enumerable.Range(0, 300).Select(id => new Node { Id = id })];
                    ring.ForEach(node => (node.All, node.Next) = (ring, ring[(node.Id + 1) % ring.Count]));
                    return ring;
                }
            }
            """;
        var (old, arguments) = ($"[Capture] {first}, [Capture] {second}", $"«A: {a}, →»B: {b}");
        Release Of(string parameters, string values) =>
            new("using static Values;\n" + Release.OfTask($"«{old}→{parameters}»", Types, values).Source);

        Survives(Of($"[Capture] {second}, [Capture] {first}", $"A: {a}, B: {b}"));
        Survives(Of($"[Capture] {second}", arguments));
    }

    [Fact]
    public void A_type_with_private_state_moves_to_a_library()
    {
        const string Type = """
            public sealed class Moved(int seed) { public int Id { get; set; } = 1; readonly List<int> _tags = [2]; public string Name = "n"; public int Sum => seed + _tags[0]; }
            """;
        var library = new TestProject(Type) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();

        Survives(Release.OfTask("[Capture] Moved m", Type, "new(3)"), Release.OfTask("[Capture] Moved m", "", "new(3)") with { Libraries = [library] });
    }

    [Theory]
    [InlineData("[Capture] int a«→, [Capture] bool dryRun = false»", "", "1«→, true»", "the capture 'dryRun' is unknown")]
    [InlineData("[Capture] T t", "public class T { «→public int B;» }", "new()", "the member 'T.B' is unknown")]
    public void A_member_of_a_newer_build_is_refused_with_contracts_and_logged_without(
        string parameters, string types, string arguments, string message)
    {
        var (old, @new) = Release.OfTask(parameters, types, arguments).Versions();
        var (bytes, log) = (new Deployed(@new).Write(), new Journal());

        var refusal = new Deployed(old.After(old)).Refuse(bytes);
        SafeTaskSerializer.Deserialize(bytes, new Deployed(old).Catalog, new() { Logger = log });

        Assert.True(refusal.MayNeedNewerBuild);
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
        Assert.Contains(message.Split('\'')[1], Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("public enum T { A«→, B» }", "T.A", "T.B")]
    [InlineData("[Union(0, typeof(A))«→, Union(1, typeof(B))»] public interface T; public record A : T; public record B : T;", "new A()", "new B()")]
    public void An_older_build_refuses_only_the_closures_that_hold_what_is_new(string types, string known, string unknown)
    {
        (Release Old, Release New) With(string value) => Release.OfTask("[Capture] T t", types, value).Versions();
        var older = new Deployed(With(known).Old);

        Assert.Equal(older.Write(), older.Rewrite(new Deployed(With(known).New).Write()));
        Assert.True(older.Refuse(new Deployed(With(unknown).New).Write()).MayNeedNewerBuild);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_shape_is_generated_once_and_a_closure_carries_only_what_it_holds(bool isPublished)
    {
        (int Bytes, int Mentions) Measure(int entities)
        {
            var model = string.Concat(Enumerable.Range(0, entities).Select(n =>
                $"{(isPublished ? "[Shippable]" : "")} public class E{n} {{ public string? Column{n}; public E{(n + 1) % entities}? Next; }}"));
            var tasks = string.Concat(Enumerable.Range(1, 5).Select(n => $"[DistributedTask] static void T{n}([Capture] E{n} e) {{ }}"));
            BuildResult[] libraries = isPublished ? [(new Release(model).Project with { Name = "Library" }).Build().Verify()] : [];
            var app = new Deployed(Release.OfTask("[Capture] E0 e", isPublished ? "" : model, "new()", tasks) with { Libraries = libraries });
            var mentions = libraries.Append(app.Built).Max(build => build.GeneratedCode.Split("Column7: String").Length - 1);
            return (app.Write().Length, mentions);
        }

        Assert.Equal((Measure(50).Bytes, 1), Measure(80));
    }

    private static void Survives(Release both)
    {
        var (old, @new) = both.Versions();
        Survives(old, @new);
    }

    private static void Survives(Release old, Release @new)
    {
        var (before, after) = (new Deployed(old), new Deployed(@new.After(old)));

        Assert.DoesNotContain(after.Built.Diagnostics, diagnostic => diagnostic.Id.StartsWith("SAFE4", StringComparison.Ordinal) && diagnostic.Id != "SAFE402");
        Assert.Equal(after.Write(), after.Rewrite(before.Write()));
    }

    private sealed class Journal : ILogger
    {
        public List<string> Warnings { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Warnings.Add(formatter(state, exception));
    }
}
