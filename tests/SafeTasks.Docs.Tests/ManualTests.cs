using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.Analyzers.Exact;

namespace SafeTasks.Docs.Tests;

public partial class ManualTests
{
    private static readonly ImmutableArray<DiagnosticAnalyzer> OfHangfire = TestProject.AnalyzersIn(typeof(PlainCallAnalyzer).Assembly);

    private static readonly ImmutableArray<MetadataReference> References =
    [
        .. Net100.References.All,
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => !path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal))
            .Where(path => Path.GetFileNameWithoutExtension(path)
                is not ("SafeTasks.Generator" or "SafeTasks.Hangfire.Analyzers" or "SafeTasks.Docs.Tests" or "testhost"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> Pages => [.. Manual.Pages];

    public static TheoryData<string> PagesWithCode => [.. Manual.Pages.Where(page => Manual.Programs(page).Count > 0)];

    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public void Code_gives_the_diagnostics_and_the_output_that_it_shows(string page) => Assert.All(Manual.Programs(page), program =>
    {
        var built = Build(program).Verify();
        if (Prints().Matches(program) is { Count: > 0 } shown)
            Assert.Equal(shown.Select(line => line.Groups[1].Value), OutputOf(built));
    });

    [Fact]
    public void The_error_that_the_readme_quotes_is_the_real_one()
    {
        var diagnostic = Assert.Single(Manual.Programs("README.md").SelectMany(program => Build(program).Diagnostics));

        var quoted = Regex.Replace(Manual.Read("README.md"), @"\s+", " ");
        Assert.Contains($"error {diagnostic.Id}: {diagnostic.GetMessage(null)}", quoted, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_lead_somewhere(string page)
    {
        var folder = Path.GetDirectoryName(Path.Combine(Manual.Root, page))!;

        Assert.All(RelativeLink().Matches(Manual.WithoutCode(page)), link =>
        {
            var target = link.Groups["path"].Length == 0 ? page : Path.Combine(folder, link.Groups["path"].Value);
            Assert.True(Path.Exists(Path.Combine(Manual.Root, target)));
            if (link.Groups["anchor"].Success)
                Assert.Contains(link.Groups["anchor"].Value, Manual.Anchors(target));
        });
    }

    [Fact]
    public void Every_rule_has_a_help_page_and_is_in_the_index()
    {
        var fromMSBuild = Regex.Matches(Manual.Read("src/SafeTasks.Runtime/buildTransitive/SafeTasks.targets"), @"SAFE\d{3}");
        var ids = TestProject.Analyzers.Concat(OfHangfire).SelectMany(analyzer => analyzer.SupportedDiagnostics).Select(rule => rule.Id)
            .Union(fromMSBuild.Select(match => match.Value)).Order();
        var pages = Directory.GetFiles(Path.Combine(Manual.Root, "docs/diagnostics"), "SAFE*.md")
            .Select(Path.GetFileNameWithoutExtension).Order();

        Assert.Equal(ids, pages);
        Assert.All(ids, id => Assert.Contains($"({id}.md)", Manual.Read("docs/diagnostics/README.md"), StringComparison.Ordinal));
    }

    private static BuildResult Build(string program)
    {
        var project = new TestProject(program) { GlobalUsings = [], References = References, OtherAnalyzers = OfHangfire };
        return (project with { Generators = project.Generators.Add(new ExactGenerator().AsSourceGenerator()) }).Build();
    }

    private static string[] OutputOf(BuildResult program)
    {
        var main = program.Load().EntryPoint!;
        var console = Console.Out;
        using var printed = new StringWriter();

        Console.SetOut(printed);
        try
        {
            main.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            Console.SetOut(console);
        }

        return printed.ToString().TrimEnd().Split(Environment.NewLine);
    }

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex RelativeLink();

    [GeneratedRegex("// prints (.*)")]
    private static partial Regex Prints();
}
