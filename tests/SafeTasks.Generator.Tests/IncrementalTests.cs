using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

public class IncrementalTests
{
    private static readonly TestProject Project = new(
        "public static partial class Job { [DistributedTask] public static partial int First(Order row, [Capture] int rate) => rate + 1; }",
        "public static partial class Job { [DistributedTask] public static partial Line Second(Line row) => row; }",
        "public record Order(int Id, List<Line> Lines); [Shippable] public record Line(string Sku);",
        "public class Unrelated { public int Answer() => 42; }",
        "class Near { void Go(Dataset<int> rows) => rows.Map(x => x * 7).Filter(x => x > 0); }",
        "class Far { void Stay(Dataset<Line> rows) => rows.Map(new Job.SecondClosure()).Map(line => line.Sku); }");

    [Theory]
    [InlineData("42", "43")]
    [InlineData("public class Unrelated", "\n\n public class Renamed")]
    [InlineData("rate + 1", "rate + 2")]
    [InlineData("public static partial int First", "// Moved.\npublic static partial int First")]
    public void An_edit_that_changes_nothing_shipped_regenerates_nothing(string before, string after) =>
        Assert.Empty(Regenerated(before, after));

    [Fact]
    public void Editing_a_capture_regenerates_only_its_task() =>
        Assert.Equal(["Job.First.g.cs"], Regenerated("[Capture] int rate", "[Capture] short rate"));

    [Fact]
    public void Renaming_a_task_regenerates_only_its_file_and_the_catalog() =>
        Assert.Equal(["Catalog.g.cs", "Job.Renamed.g.cs"], Regenerated("First", "Renamed"));

    [Fact]
    public void Editing_a_type_regenerates_its_formatter_and_the_tasks_that_reach_it() =>
        Assert.Equal(["Formatters/OrderFormatter.g.cs", "Job.First.g.cs"], Regenerated("int Id,", "long Id,"));

    [Fact]
    public void A_task_that_reaches_a_new_type_leaves_the_other_formatters_alone()
    {
        var regenerated = Regenerated("[Capture] int rate", "[Capture] int rate, [Capture] Unrelated other");

        Assert.Equal(["Formatters/UnrelatedFormatter.g.cs", "Job.First.g.cs", "Shapes.g.cs"], regenerated);
    }

    [Fact]
    public void Adding_a_task_leaves_the_other_tasks_alone() =>
        Assert.Equal(["Catalog.g.cs", "Job.Added.g.cs"], Regenerated("rate + 1;", "rate + 1; [DistributedTask] static void Added() { }"));

    [Fact]
    public void Editing_a_lambda_regenerates_only_the_inline_tasks_of_its_file_and_the_catalog()
    {
        var regenerated = Regenerated("x * 7", "x * 8").Select(name => Regex.Replace(name, "_[0-9a-f]{8}", ""));

        Assert.Equal(
            ["Catalog.g.cs", "Inline/Near_Go_Filter.Call.g.cs", "Inline/Near_Go_Map.Call.g.cs", "Inline/Near_Go_Map.g.cs"], regenerated);
    }

    /// <summary>The files whose text the generator printed anew: a cached one is the same instance.</summary>
    private static IEnumerable<string> Regenerated(string before, string after)
    {
        var compilation = Project.CreateCompilation();
        var driver = Project.CreateDriver().RunGenerators(compilation);
        var tree = compilation.SyntaxTrees.Single(tree => tree.ToString().Contains(before, StringComparison.Ordinal));
        var edited = CSharpSyntaxTree.ParseText(
            tree.ToString().Replace(before, after, StringComparison.Ordinal), Project.ParseOptions, tree.FilePath);

        var earlier = Sources(driver).Select(source => source.SourceText).ToHashSet(ReferenceEqualityComparer.Instance);
        return Sources(driver.RunGenerators(compilation.ReplaceSyntaxTree(tree, edited)))
            .Where(source => !earlier.Contains(source.SourceText)).Select(source => source.HintName).Order(StringComparer.Ordinal);
    }

    private static GeneratedSourceResult[] Sources(GeneratorDriver driver) =>
        [.. Assert.Single(driver.GetRunResult().Results).GeneratedSources];
}
