using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Serialization.Tests;

/// <summary>
/// A file under Programs. Each property of its class <c>Samples</c> becomes a capture of one task, with that property's value.
/// </summary>
internal static class SampleProgram
{
    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(SampleProgram).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static TestProject Project(string source)
    {
        var root = CSharpSyntaxTree.ParseText(source).GetCompilationUnitRoot();
        var samples = root.Members.OfType<ClassDeclarationSyntax>().Single(type => type.Identifier.Text == "Samples")
            .Members.OfType<PropertyDeclarationSyntax>().ToList();
        Assert.NotEmpty(samples);
        return new TestProject(source, $$"""
            {{root.Usings}}
            public static partial class Samples
            {
                [DistributedTask]
                private static partial int Ship({{string.Join(",\n", samples.Select(s => $"[Capture] {s.Type} {s.Identifier}"))}}) => 0;

                internal static ITaskClosure All() => new ShipClosure({{string.Join(", ", samples.Select(s => s.Identifier))}});
            }

            public static class Test
            {
                public static ITaskClosure Run() => Samples.All();
            }
            """);
    }

    /// <summary>Requires that the samples build with no diagnostic, arrive unchanged, and can be described.</summary>
    public static async Task ShipAsync(string source, params BuildResult[] libraries) =>
        Wire.AssertShips(await Project(source).Referencing(libraries).Build().Verify().RunAsync<ITaskClosure>(libraries));

    /// <summary>A library that knows nothing of SafeTasks.</summary>
    public static BuildResult PlainLibrary(string source) =>
        new TestProject(source) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();
}
