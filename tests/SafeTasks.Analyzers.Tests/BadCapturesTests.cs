using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Analyzers.Tests;

public partial class BadCapturesTests
{
    [Fact]
    public void The_sample_gives_exactly_the_diagnostics_in_its_readme()
    {
        var documented = Row().Matches(Programs.Read("BadCapturesReadme")).Select(row => (row.Groups[1].Value, row.Groups[2].Value));

        var build = (new TestProject(Programs.Read("BadCaptures")) with { GlobalUsings = [] }).Build().Verify();

        var reported = build.Diagnostics.Select(diagnostic => (
            diagnostic.Location.SourceTree.GetRoot().FindNode(diagnostic.Location.SourceSpan)
                .FirstAncestorOrSelf<MethodDeclarationSyntax>().Identifier.Text,
            diagnostic.Id));
        Assert.Equal(documented.Order(), reported.Order());
    }

    [GeneratedRegex(@"^\| `(\w+)` \|.*\| \[(SAFE\d+)\]", RegexOptions.Multiline)]
    private static partial Regex Row();
}
