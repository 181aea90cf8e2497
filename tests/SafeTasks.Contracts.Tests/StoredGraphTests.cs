namespace SafeTasks.Contracts.Tests;

/// <summary>Stored closures with shared objects and static instances, read by a later build.</summary>
public sealed class StoredGraphTests
{
    [Theory]
    [InlineData("", false, 3)]
    [InlineData("", true, 3)]
    [InlineData("", true, 2)]
    [InlineData("[Shippable]", false, 3)]
    [InlineData("[Shippable]", true, 3)]
    [InlineData("[Shippable]", false, 2)]
    public void Closures_open_whether_or_not_the_project_still_compares_by_reference(string mark, bool isRemoved, int format)
    {
        const string Comparison = "static bool Is(Stop a, Stop b) => ReferenceEquals(a, b);";
        var library = new TestSupport.TestProject($"{mark} public sealed record Stop(int Id); {mark} public record Route(Stop A, Stop B);")
        {
            Name = "Library",
        }.Build().Verify();
        var release = Release.OfTask("[Capture] Route route, [Capture] Stop stop", "", "new(Twice, Twice), Twice",
            isRemoved ? $"«{Comparison}→»" : $"«→{Comparison}»");
        var source = "global using static Stops; static class Stops { public static Stop Twice = new(1); }";
        var (old, next) = (release with { Source = source + release.Source, Libraries = [library] }).Versions();
        var (before, after) = (new Deployed(old), new Deployed(next.After(old)));

        Assert.DoesNotContain(after.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        var read = SafeTaskSerializer.Deserialize(before.Write(new() { MaxFormat = format }), after.Catalog);
        Assert.Equal("Route { A = Stop { Id = 1 }, B = Stop { Id = 1 } }", $"{read.GetType().GetProperty("Route")!.GetValue(read)}");
    }

    private const string Instances = """
        public sealed class Status
        {
            public static readonly Status Open = new(1);
            «public static readonly Status Paid = new(2);→NEW»
            private Status(int id) => Id = id;
            public int Id { get; }
        }
        """;

    [Theory]
    [InlineData("List<Node>", "Node.Ring()", """
        public sealed class Node
        {
            public static readonly Node Nil = new();
            public List<Node>? All;
            public Node? Next;
            «→public int Weight = 3;»

            public static List<Node> Ring()
            {
                List<Node> all = [new(), new() { Next = Nil }];
                all.ForEach(node => node.All = all);
                all[0].Next = all[1];
                return all;
            }
        }
        """)]
    [InlineData("Point[]", "Enumerable.Repeat(new Point(), 2).ToArray()", "public sealed «class→record» Point { public int X { get; init; } }")]
    public void A_graph_opens_after_a_compatible_change(string type, string value, string types)
    {
        var (old, next) = Release.OfTask($"[Capture] {type} value", types, value).Versions();
        var stored = new Deployed(old).Write();

        var later = new Deployed(next.After(old));

        Assert.Contains("C70050", Convert.ToHexString(stored), StringComparison.Ordinal); // the mark of a graph
        Assert.DoesNotContain(later.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        Assert.Equal(later.Write(), later.Rewrite(stored));
    }

    [Fact]
    public void Renaming_a_static_instance_strands_closures_unless_it_keeps_its_name()
    {
        var (old, renamed) = Versions("public static readonly Status Settled = new(2);");
        var (_, pinned) = Versions("[ShipsAs(\"Paid\")] public static readonly Status Settled = new(2);");
        var stored = new Deployed(old).Write();

        var careless = new Deployed(renamed.After(old));
        var careful = new Deployed(pinned.After(old));

        Assert.Contains("the static instance 'Status.Paid' in 'status' was removed", Assert.Single(careless.Built.Messages));
        Assert.Contains("static instance", careless.Refuse(stored).Reason);
        Assert.Empty(careful.Built.Diagnostics);
        Assert.Equal(stored, careful.Rewrite(stored));
    }

    private static (Release Old, Release New) Versions(string successor) =>
        Release.OfTask("[Capture] Status status", Instances.Replace("NEW", successor), "Status.«Paid→Settled»").Versions();
}
