using System.Collections.Immutable;
using System.Reflection;
using Basic.Reference.Assemblies;
using MessagePack;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SafeTasks.Generator;

namespace SafeTasks.TestSupport;

/// <summary>A user's project in memory: its sources, built with the generator and every analyzer.</summary>
public sealed record TestProject(params string[] Sources)
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    public static ImmutableArray<MetadataReference> DefaultReferences { get; } =
    [
        .. Net100.References.All,
        .. new[] { typeof(ITaskClosure), typeof(MessagePackSerializer), typeof(KeyAttribute), typeof(ILogger), typeof(IServiceScope) }
            .Append(typeof(Microsoft.AspNetCore.DataProtection.IDataProtector))
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location)),
    ];

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } = AnalyzersIn(typeof(TaskGenerator).Assembly);

    public string Name { get; init; } = "App";

    /// <summary>Usings that every source gets, besides the SDK's implicit ones.</summary>
    public string[] GlobalUsings { get; init; } = ["SafeTasks"];

    public NullableContextOptions Nullable { get; init; } = NullableContextOptions.Enable;

    public CSharpParseOptions ParseOptions
    {
        // The package's targets allow these in a real project.
        get => field.WithFeatures([new("InterceptorsNamespaces", "SafeTasks.Generated")]);
        init;
    } = new(LanguageVersion.Preview);

    public ImmutableArray<MetadataReference> References { get; init; } = DefaultReferences;

    public ImmutableArray<AdditionalText> AdditionalFiles { get; init; } = [];

    public ImmutableArray<ISourceGenerator> Generators { get; init; } = [new TaskGenerator().AsSourceGenerator()];

    /// <summary>The analyzers of the project's other packages.</summary>
    public ImmutableArray<DiagnosticAnalyzer> OtherAnalyzers { get; init; } = [];

    /// <summary>Whether the result also holds SafeTasks' suggestions.</summary>
    public bool WithSuggestions { get; init; }

    public static ImmutableArray<DiagnosticAnalyzer> AnalyzersIn(Assembly assembly) =>
    [
        .. assembly.GetTypes()
            .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute), inherit: false))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!),
    ];

    public TestProject Referencing(params BuildResult[] libraries) =>
        this with { References = References.AddRange(libraries.Select(library => library.ToReference())) };

    public CSharpCompilation CreateCompilation()
    {
        var usings = ImplicitUsings + string.Concat(GlobalUsings.Select(name => $"\nglobal using {name};"));
        var trees = Sources.Select((source, i) => CSharpSyntaxTree.ParseText(source, ParseOptions, $"Source{i}.cs")).ToList();
        var isProgram = trees.Any(tree => tree.GetCompilationUnitRoot().Members.Any(SyntaxKind.GlobalStatement));
        var options = new CSharpCompilationOptions(
            isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: Nullable,
            allowUnsafe: true,
            warningLevel: 9999,
            specificDiagnosticOptions: new Dictionary<string, ReportDiagnostic> { ["CS1701"] = ReportDiagnostic.Suppress });
        return CSharpCompilation.Create(
            Name, [.. trees, CSharpSyntaxTree.ParseText(usings, ParseOptions, "Usings.cs")], References, options);
    }

    public GeneratorDriver CreateDriver() => CSharpGeneratorDriver.Create(
        Generators, AdditionalFiles, ParseOptions,
        driverOptions: new(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    /// <summary>Runs only the generators, which is quicker than a build.</summary>
    public BuildResult Generate()
    {
        var driver = CreateDriver().RunGeneratorsAndUpdateCompilation(CreateCompilation(), out var compilation, out var diagnostics);
        return new(compilation, driver, diagnostics);
    }

    /// <summary>A generator or analyzer that throws shows up among the diagnostics, as CS8785 or AD0001.</summary>
    public BuildResult Build()
    {
        var driver = CreateDriver().RunGeneratorsAndUpdateCompilation(CreateCompilation(), out var compilation, out var fromGenerators);
        var analysis = compilation.WithAnalyzers([.. Analyzers, .. OtherAnalyzers], new AnalyzerOptions(AdditionalFiles));
        var diagnostics = analysis.GetAllDiagnosticsAsync().GetAwaiter().GetResult();
        return new(compilation, driver, [.. fromGenerators.Concat(diagnostics).Where(IsWanted)]);
    }

    private bool IsWanted(Diagnostic diagnostic) =>
        diagnostic.Severity >= DiagnosticSeverity.Warning || (WithSuggestions && diagnostic.Descriptor.Category == "SafeTasks");
}
