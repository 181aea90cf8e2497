using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.Tests.Rules;

public sealed class JobLoadingTests
{
    [Theory]
    [InlineData(OutputKind.ConsoleApplication, 1)]
    [InlineData(OutputKind.DynamicallyLinkedLibrary, 0)]
    public void Only_an_app_starts_the_package(OutputKind kind, int files)
    {
        var program = CSharpSyntaxTree.ParseText("static class Program { static void Main() { } }");
        var app = CSharpCompilation.Create("App", [program], HangfireProject.References, new(kind));

        CSharpGeneratorDriver.Create(new JobLoadingGenerator()).RunGeneratorsAndUpdateCompilation(app, out var generated, out _);

        Assert.Equal(files, generated.SyntaxTrees.Count() - 1);
        Assert.DoesNotContain(generated.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
    }
}
