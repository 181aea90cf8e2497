using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Contracts;
using SafeTasks.Hangfire.Analyzers.Contracts;
using SafeTasks.Hangfire.Tests.Rules;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Contracts;

/// <summary>One version of a project with plain calls, and the contracts file that it has.</summary>
internal sealed record Release(string Source, string? Contracts = null)
{
    public string Name { get; init; } = "App";

    public ImmutableArray<MetadataReference> Libraries { get; init; } = [];

    public TestProject Project => HangfireProject.Of(Source) with
    {
        Name = Name,
        GlobalUsings = ["Hangfire", "Hangfire.Common", "Newtonsoft.Json", "Newtonsoft.Json.Converters", "System.Runtime.Serialization"],
        References = HangfireProject.References.AddRange(Libraries),
        AdditionalFiles = Contracts is null ? [] : [new File(Contracts)],
    };

    /// <summary>The left side of each change that is marked <c>«old→new»</c>.</summary>
    public Release Old => Pick("$1");

    /// <summary>The right side, with the contracts of the left.</summary>
    public Release New => Pick("$2") with { Contracts = Old.Update() };

    /// <summary>The contracts file as an update would leave it.</summary>
    public string? Update(string retiring = "", IIncrementalGenerator? generator = null)
    {
        var project = Project;
        var options = new Options(("UpdateTaskContracts", "true"), ("RetireTaskContracts", retiring));
        generator ??= new CallContractsGenerator();
        var result = CSharpGeneratorDriver
            .Create([generator.AsSourceGenerator()], project.AdditionalFiles, project.ParseOptions, options)
            .RunGenerators(project.CreateCompilation()).GetRunResult();
        Assert.Empty(result.Diagnostics);
        return result.GeneratedTrees is [var tree] ? Regex.Replace(tree.ToString(), "(?m)^// ", "") + "\n" : null;
    }

    /// <summary>The compiler's errors, and what the contract rules report.</summary>
    public List<Diagnostic> Check(params (string Name, string Value)[] properties) =>
    [
        .. Project.CreateCompilation()
            .WithAnalyzers(
                [new CallContractAnalyzer(), new ContractAnalyzer()], new AnalyzerOptions(Project.AdditionalFiles, new Options(properties)))
            .GetAllDiagnosticsAsync().GetAwaiter().GetResult()
            .Where(diagnostic =>
                diagnostic.Severity == DiagnosticSeverity.Error || !diagnostic.Id.StartsWith("CS", StringComparison.Ordinal)),
    ];

    private Release Pick(string side) => this with { Source = Regex.Replace(Source, "«(.*?)→(.*?)»", side) };

    private sealed class File(string text) : AdditionalText
    {
        public override string Path => "/app/safetasks.contracts";

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }

    private sealed class Options(params (string Name, string Value)[] properties) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Properties(properties);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    private sealed class Properties((string Name, string Value)[] all) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = all.FirstOrDefault(property => key == $"build_property.{property.Name}").Value) is not null;
    }
}
