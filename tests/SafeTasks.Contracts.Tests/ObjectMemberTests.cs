using System.Reflection;

namespace SafeTasks.Contracts.Tests;

/// <summary>How stored values behind <see cref="object"/> meet a later build.</summary>
public sealed class ObjectMemberTests
{
    [Theory]
    [InlineData("[Shippable] public record T(int A, int B); «→[Shippable] public record Added;»", "T")]
    [InlineData("[Shippable] public record T(«int A, int B→long B, int A, int? C = null»);", "T")]
    [InlineData("[Shippable«→, ShipsAs(\"T\")»] public record «T→Renamed»(int A, int B);", "Renamed")]
    public void They_survive_what_a_declared_member_survives(string types, string name)
    {
        var (old, @new) = Holding(types, name).Versions();
        var (before, after) = (new Deployed(old), new Deployed(@new.After(old)));

        Assert.Empty(after.Built.Diagnostics.Select(diagnostic => diagnostic.Id).Except(["SAFE210", "SAFE402"]));
        Assert.Equal(after.Write(), after.Rewrite(before.Write()));
    }

    [Fact]
    public void A_renamed_type_is_caught_by_the_contracts_and_by_the_worker()
    {
        var (old, @new) = Holding("[Shippable] public record «T→Renamed»(int A, int B);", "Renamed").Versions();
        var after = new Deployed(@new.After(old));

        Assert.Contains("[ShipsAs(", Assert.Single(after.Built.Diagnostics, found => found.Id == "SAFE401").ToString(), StringComparison.Ordinal);
        Assert.Contains("[ShipsAs(", after.Refuse(new Deployed(old).Write()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_older_worker_reads_what_holds_no_new_type()
    {
        var (old, @new) = Release.OfTask("[Capture] List<object> a", "«→[Shippable] public record Added;»", "[1, new List<object> { 2m }]").Versions();
        var before = new Deployed(old);

        Assert.Equal(before.Write(), before.Rewrite(new Deployed(@new).Write()));
    }

    [Fact]
    public void What_the_second_release_left_vacant_or_behind_still_opens()
    {
        var library = new TestProject(Fixture("BagLibrary.cs")) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();
        var upgraded = new Deployed(new(Fixture("BagApp.cs"), Fixture("bags.contracts")) { Libraries = [library] });
        var stored = Fixture("bags.txt").TrimEnd().Split(' ', 2);

        var closure = SafeTaskSerializer.Deserialize(Convert.FromHexString(stored[0]), upgraded.Catalog);

        Assert.Equal(["SAFE402"], upgraded.Built.Diagnostics.Select(diagnostic => diagnostic.Id).Distinct());
        Assert.Equal(stored[1], upgraded.Assembly.GetType("Test")!.GetMethod("Answer", BindingFlags.Public | BindingFlags.Static)!.Invoke(null, [closure]));
    }

    private static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "0.2", name));

    private static Release Holding(string types, string name) => Release.OfTask(
        "[Capture] List<object> a, [Capture] int end",
        $$"""
        {{types}}
        public static class Make
        {
            public static List<object> All()
            {
                object box = 1.5m, list = new List<object> { "a", new object[] { new «T→{{name}}»(A: 3, B: 4) } };
                return [27, box, box, list, list, new Dictionary<object, object> { [new «T→{{name}}»(A: 1, B: 2)] = list }, new int[200]];
            }
        }
        """,
        "Make.All(), 99");
}
