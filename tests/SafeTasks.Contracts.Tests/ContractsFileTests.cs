using System.Text.RegularExpressions;

namespace SafeTasks.Contracts.Tests;

public class ContractsFileTests
{
    // Users commit files like this one, so every later version must read it. Never regenerate it.
    private static readonly Release Released = new(Fixture("Released.cs"), Fixture("format1.contracts"));

    [Fact]
    public void A_committed_file_is_read_and_written_again_unchanged()
    {
        Assert.Empty(Released.Build().Diagnostics);
        Assert.Equal(Released.Contracts, Released.Record());
    }

    [Fact]
    public void A_bom_crlf_blank_lines_comments_order_and_repeats_change_nothing()
    {
        var entries = Released.Contracts!.Split("\n\n");
        var shuffled = string.Join("\n# note\n", [entries[0], .. entries[1..].Reverse(), entries[2]]);
        var release = Released with { Contracts = "\uFEFF" + shuffled.Replace("\n", " \r\n\t\r\n", StringComparison.Ordinal) };

        Assert.Empty(release.Build().Diagnostics);
        Assert.Equal(Released.Contracts, release.Record());
    }

    [Theory]
    [InlineData("0 Last4: String", "<<<<<<< HEAD", "merge marker", false)]
    [InlineData("0 Last4: String", "=======", "merge marker", false)]
    [InlineData("0 Last4: String", "||||||| base", "merge marker", false)]
    [InlineData("format 1", ">>>>>>> main", "merge marker", false)]
    [InlineData("format 1", "format 2", "Update the SafeTasks package", false)]
    [InlineData("format 1", "{ \"json\": true }", "expected 'format 1'", false)]
    [InlineData("0 Last4: String", "\u001b[31mnonsense", "expected the tag of the entry above", false)]
    [InlineData("0 Last4: String", "TAG 0 Last4 String", "expected ':' and a type", false)]
    [InlineData("0 Last4: String", "TAG 0 Last4: @Nowhere", "@Nowhere is not declared", false)]
    [InlineData("0 Last4: String", "TAG 0 Last4: Int32", "no longer matches its tag", true)]
    [InlineData("0 Last4: String", "", "no longer matches its tag", true)]
    [InlineData("job Shop.Jobs.CleanUp", "TAG job Shop.Jobs.Tidy", "no longer matches its tag", false)]
    public void Damage_is_one_error_at_its_line_and_stops_an_update(string target, string replacement, string message, bool isAtHeader)
    {
        var lines = Released.Contracts!.Split('\n');
        var index = Array.FindIndex(lines, line => line.EndsWith(target, StringComparison.Ordinal));
        var expected = isAtHeader ? Array.FindLastIndex(lines, index, line => line.Contains(" job ", StringComparison.Ordinal)) : index;
        lines[index] = replacement.Replace("TAG", lines[index][..8], StringComparison.Ordinal);
        var release = Released with { Contracts = string.Join('\n', lines) };

        var diagnostic = Assert.Single(release.Build().Diagnostics);

        var span = diagnostic.Location.GetLineSpan();
        Assert.Equal(("SAFE403", "/app/safetasks.contracts", expected), (diagnostic.Id, span.Path, span.StartLinePosition.Line));
        Assert.Contains(message, diagnostic.GetMessage(null), StringComparison.Ordinal);
        Assert.Null(release.Record());
    }

    [Fact]
    public void An_empty_file_opts_in() =>
        Assert.Equal(["SAFE402", "SAFE402", "SAFE402"], (Released with { Contracts = "" }).Build().Diagnostics.Select(d => d.Id));

    [Fact]
    public void A_project_without_tasks_gets_no_file() => Assert.Null(new Release("public class Plain;").Record());

    [Fact]
    public void An_update_keeps_what_the_code_no_longer_has() =>
        Assert.Equal(Released.Contracts, (Released with { Source = "" }).Record());

    [Fact]
    public void Retiring_a_task_keeps_its_entry_and_bringing_it_back_revives_it()
    {
        var first = Release.OfTask("[Capture] int a");
        var gone = new Release("").After(first);

        var retired = gone with { Contracts = gone.Record(retiring: "Other Jobs.Send") };

        Assert.Equal(["retired job Jobs.Send"], Headers(retired.Contracts));
        Assert.Empty(retired.Build().Diagnostics);
        Assert.Equal("SAFE402", Assert.Single(first.After(retired).Build().Diagnostics).Id);
        Assert.Equal(first.Record(), first.After(retired).Record());
    }

    [Fact]
    public void Retiring_leaves_the_shapes_that_still_work() =>
        Assert.Equal(Released.Contracts, Released.Record(retiring: "Shop.Jobs.Send"));

    [Theory]
    [InlineData(@"a b;c#d")]
    [InlineData(@"100%0041 \\ $(x) @(y)")]
    [InlineData("счёт/发票")]
    [InlineData("retired job x")]
    public void Any_id_survives_the_file_and_can_be_retired_as_the_error_says(string id)
    {
        var release = new Release($$"""public static partial class Jobs { [DistributedTask("{{id}}")] public static void Send() { } }""");
        Assert.Empty(release.After(release).Build().Diagnostics);

        var gone = new Release("").After(release);
        var retiring = Regex.Match(Assert.Single(gone.Build().Messages), "RetireTaskContracts=\"([0-9a-f]{8})\"$").Groups[1].Value;

        Assert.Empty((gone with { Contracts = gone.Record(retiring) }).Build().Diagnostics);
    }

    [Fact]
    public void No_two_entries_share_a_line_so_both_sides_of_a_conflict_can_be_kept()
    {
        var start = Release.OfTask("[Capture] int a");
        var ours = Release.OfTask("[Capture] int a, [Capture] int b = 0").After(start);
        const string Store = "[DistributedTask] public static void Store([Capture] int a) { }";
        var theirs = Release.OfTask("[Capture] int a", factories: Store).After(start);
        IEnumerable<string> Added(Release side) =>
            side.Record()![start.Record()!.Length..].Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var merged = Release.OfTask("[Capture] int a, [Capture] int b = 0", factories: Store) with
        {
            Contracts = start.Record() + string.Join('\n', Added(theirs).Concat(Added(ours))),
        };

        Assert.Empty(Added(ours).Intersect(Added(theirs)));
        Assert.Empty(merged.Build().Diagnostics);
        Assert.Equal(["job Jobs.Send", "job Jobs.Send", "job Jobs.Store"], Headers(merged.Record()));
    }

    internal static IEnumerable<string> Headers(string? contracts) =>
        Regex.Matches(contracts!, @"(?m)^[0-9a-f]{8} (\w[^\r\n]*)").Select(match => match.Groups[1].Value);

    private static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", name));
}
