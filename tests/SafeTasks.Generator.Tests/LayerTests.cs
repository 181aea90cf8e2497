using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

public sealed class LayerTests
{
    private static readonly Dictionary<string, Layering> Projects = new()
    {
        ["SafeTasks.Runtime"] = new()
        {
            ["Attributes"] = [],
            ["Shapes"] = [],
            ["Wire"] = ["Shapes"],
            ["Formatters"] = ["Wire"],
            ["Closures"] = ["Formatters"],
            ["Columns"] = ["Closures"],
            ["Hosting"] = ["Closures"],
            ["Execution"] = ["Hosting"],
            ["Driver"] = ["Execution"],
            ["Local"] = ["Driver"],
            ["Files"] = ["Driver"],
            ["Remote"] = ["Files"],
            ["Jobs"] = ["Hosting"],
            ["Compatibility"] = ["Hosting"],
        },
        ["SafeTasks.Generator"] = new()
        {
            ["Common"] = [],
            ["Symbols"] = ["Common"],
            ["State"] = ["Symbols"],
            ["Plans"] = ["State"],
            ["Layouts"] = ["Plans"],
            ["Tasks"] = ["Layouts"],
            ["Columns"] = ["Plans"],
            ["Model"] = ["Common"],
            ["Lowering"] = ["Tasks", "Columns", "Model"],
            ["Emit"] = ["Model"],
            ["Flow"] = ["Symbols"],
            ["Analyzers"] = ["Tasks", "Columns", "Flow"],
            ["Contracts"] = ["Analyzers"],
            ["Pipeline"] = ["Lowering", "Emit", "Contracts"],
        },
    };

    // A class that version 0.1 generated overrides only the overloads with MessagePack's reader and writer. It derives from these
    // released classes, so it is their own virtual methods that must call it.
    private static readonly string[] Unavoidable =
    [
        "Closures/ClosureDefinition.cs uses ClosureDefinition.Read of Compatibility",
        "Closures/ClosureDefinition.cs uses ClosureDefinition.Write of Compatibility",
        "Wire/Formatter.cs uses Formatter.Read of Compatibility",
        "Wire/Formatter.cs uses Formatter.Write of Compatibility",
    ];

    private static readonly Layering Example = new() { ["Low"] = [], ["Middle"] = ["Low"], ["High"] = ["Middle"], ["Side"] = ["Low"] };

    public static TheoryData<string> ProjectNames => [.. Projects.Keys];

    [Theory]
    [MemberData(nameof(ProjectNames))]
    public void Each_folder_uses_only_those_below_it(string project)
    {
        var faults = Projects[project].FindFaults(Bind(SourcesOf(project))).Except(Unavoidable);

        Assert.True(!faults.Any(), string.Join('\n', faults));
    }

    [Theory]
    [InlineData("High/A.cs", "class A { Bottom b; Top t; }", null)]
    [InlineData("Low/Inner/A.cs", "class A { Bottom b; }", null)]
    [InlineData("Low/A.cs", "class A { Top t; }", "Low/A.cs uses Top of High")]
    [InlineData("Side/A.cs", "class A : Top;", "Side/A.cs uses Top of High")]
    [InlineData("Low/A.cs", "class A { int M() => new Bottom().Added; }", "Low/A.cs uses Bottom.Added of High")]
    [InlineData("Low/A.cs", "class A { int M(Bottom b) => b[0]; }", "Low/A.cs uses Bottom.this[] of High")]
    [InlineData("Low/A.cs", "class A { int M() => 1.Twice(); }", "Low/A.cs uses Numbers.Twice of High")]
    [InlineData("Low/A.cs", "class A { Missing m; }", "Low/A.cs names Missing, which does not bind")]
    [InlineData("Other/A.cs", "class A;", "Other/A.cs is in no layer")]
    public void A_use_the_wrong_way_is_named(string path, string source, string? fault)
    {
        var project = Bind(
        [
            ("Low/Bottom.cs", "partial class Bottom;"),
            ("High/Bottom.cs", "partial class Bottom { public int Added; public int this[int i] => i; }"),
            ("High/Top.cs", "class Top; static class Numbers { public static int Twice(this int n) => 2 * n; }"),
            (path, source),
        ]);

        Assert.Equal(fault, Example.FindFaults(project).SingleOrDefault());
    }

    private static IEnumerable<(string Path, string Text)> SourcesOf(string project)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "SafeTasks.sln")))
            root = root.Parent!;

        // The generator compiles the runtime's shapes too.
        var folder = Path.Combine(root.FullName, "src", project);
        return new[] { folder, Path.Combine(root.FullName, "src", "SafeTasks.Runtime", "Shapes") }
            .SelectMany(sources => Directory.EnumerateFiles(sources, "*.cs", SearchOption.AllDirectories))
            .Distinct()
            .Select(file => (Path: Path.GetRelativePath(folder, file).Replace('\\', '/'), Text: File.ReadAllText(file)))
            .Where(file => file.Path.Split('/')[0] is not ("bin" or "obj"));
    }

    private static CSharpCompilation Bind(IEnumerable<(string Path, string Text)> sources)
    {
        var compiler = new[] { typeof(Compilation), typeof(CSharpCompilation) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location));
        var references = TestProject.DefaultReferences.Where(reference => reference.Display != typeof(ITaskClosure).Assembly.Location);
        var project = new TestProject { GlobalUsings = [], References = [.. references, .. compiler] };
        var empty = project.CreateCompilation();
        var usings = empty.SyntaxTrees.Single();
        return empty
            .ReplaceSyntaxTree(usings, usings.WithFilePath("../Usings.cs"))
            .AddSyntaxTrees(sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, project.ParseOptions, source.Path)));
    }
}
