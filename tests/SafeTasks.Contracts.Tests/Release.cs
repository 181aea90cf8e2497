using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Contracts;

namespace SafeTasks.Contracts.Tests;

/// <summary>One version of a user's project, with the contracts file that it has.</summary>
internal sealed record Release(string Source, string? Contracts = null)
{
    public TestProject Project => new(Source)
    {
        GlobalUsings =
            ["SafeTasks", "MessagePack", "System.Collections.Immutable", "System.Collections.Concurrent", "System.Collections.Frozen"],
        AdditionalFiles = Contracts is null ? [] : [new File("/app/safetasks.contracts", Contracts)],
        References = TestProject.DefaultReferences.AddRange(Libraries.Select(library => library.ToReference())),
    };

    public BuildResult[] Libraries { get; init; } = [];

    /// <summary>A project with the one task <c>Jobs.Send</c>, and a closure of it that is made from <paramref name="arguments"/>.</summary>
    public static Release OfTask(string parameters, string types = "", string? arguments = null, string factories = "") => new($$"""
        public static partial class Jobs
        {
            [DistributedTask] public static void Send({{parameters}}) { }
            {{factories}}
        }

        public static class Test
        {
            public static ITaskClosure Run() => {{ClosureOf(arguments)}};
        }

        {{types}}
        """);

    /// <summary>Splits a text with changes marked <c>«old→new»</c> into its two versions.</summary>
    public (Release Old, Release New) Versions() => (Pick("$1"), Pick("$2"));

    public Release After(Release earlier) => this with { Contracts = earlier.Record() };

    public BuildResult Build() => Project.Build();

    /// <summary>The contracts file as an update would leave it, or null if it would write none.</summary>
    public string? Record(string retiring = "")
    {
        var project = Project;
        var result = CSharpGeneratorDriver
            .Create([new ContractsGenerator().AsSourceGenerator()], project.AdditionalFiles, project.ParseOptions,
                new UpdateOptions(retiring))
            .RunGenerators(project.CreateCompilation()).GetRunResult();
        Assert.Empty(result.Diagnostics);
        return result.GeneratedTrees is [var tree] ? Regex.Replace(tree.ToString(), "(?m)^// ", "") + "\n" : null;
    }

    // Arguments that only the old version has leave the new one without a closure.
    private static string ClosureOf(string? arguments) => arguments switch
    {
        null => "null!",
        ['«', .. var old, '→', '»'] when !old.Contains('→') => $"«new Jobs.SendClosure({old})→null!»",
        _ => $"new Jobs.SendClosure({arguments})",
    };

    private Release Pick(string side) => this with { Source = Regex.Replace(Source, "«(.*?)→(.*?)»", side) };

    private sealed class File(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }

    private sealed class UpdateOptions(string retiring) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Properties(retiring);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;

        private sealed class Properties(string retiring) : AnalyzerConfigOptions
        {
            public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) => (value = key switch
            {
                "build_property.UpdateTaskContracts" => "true",
                "build_property.RetireTaskContracts" => retiring,
                _ => null,
            }) is not null;
        }
    }
}
