using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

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
        var generated = result.Driver.GetRunResult().GeneratedTrees;
        Assert.NotEmpty(generated);

        // The tests' own sources have no doc comments.
        return (result with { Diagnostics = result.Diagnostics.RemoveAll(d => d.Id == "CS1591" && !IsOnGeneratedMember(d)) }).Verify();

        bool IsOnGeneratedMember(Diagnostic diagnostic) => generated.Contains(diagnostic.Location.SourceTree!);
    }
}
