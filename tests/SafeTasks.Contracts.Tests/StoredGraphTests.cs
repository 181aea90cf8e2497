namespace SafeTasks.Contracts.Tests;

/// <summary>Stored closures with shared objects and static instances, read by a later build.</summary>
public sealed class StoredGraphTests
{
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
