using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.Generator.Tests;

internal static class Projects
{
    /// <summary>Wraps members in a partial class called Job.</summary>
    public static TestProject Job(string members, string around = "") => new($$"""
        public static partial class Job
        {
        {{members}}
        }
        {{around}}
        """);

    /// <summary>Builds with doc comments checked too, and requires that there is no warning.</summary>
    public static BuildResult BuildClean(this TestProject project)
    {
        var result = (project with { ParseOptions = new CSharpParseOptions(LanguageVersion.Preview, DocumentationMode.Diagnose) }).Build();
        Assert.NotEmpty(result.Driver.GetRunResult().GeneratedTrees);

        // The tests' own sources have no doc comments.
        return (result with { Diagnostics = result.Diagnostics.RemoveAll(diagnostic => diagnostic.Id == "CS1591") }).Verify();
    }

    /// <summary>Requires that the pragma at the top of generated files hides no warning that is the generator's own fault.</summary>
    public static BuildResult NeedsNoPragma(this BuildResult result)
    {
        var generated = result.Driver.GetRunResult().GeneratedTrees
            .Where(tree => !tree.FilePath.EndsWith(".Call.g.cs", StringComparison.Ordinal));
        var compilation = generated.Aggregate(result.Compilation, (current, tree) => current.ReplaceSyntaxTree(
            tree, tree.WithChangedText(SourceText.From(tree.ToString().Replace("#pragma warning disable", "", StringComparison.Ordinal)))));

        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning
            && diagnostic.Location.SourceTree?.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) == true);
        return result;
    }
}
