using System.Collections.Immutable;
using Hangfire;
using Microsoft.CodeAnalysis;
using Newtonsoft.Json;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

/// <summary>A user's project that has Hangfire and SafeTasks.Hangfire.</summary>
internal static class HangfireProject
{
    public static ImmutableArray<MetadataReference> References { get; } =
    [
        .. TestProject.DefaultReferences,
        .. new[] { typeof(BackgroundJob), typeof(HangfireServiceCollectionExtensions), typeof(SafeTaskJob), typeof(JsonConvert) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location)),
    ];

    // Hangfire caches assemblies by name, so each program has its own.
    public static TestProject Of(params string[] sources) => new(sources)
    {
        Name = $"App{Guid.NewGuid():N}",
        References = References,
        GlobalUsings = [],
        OtherAnalyzers = TestProject.AnalyzersIn(typeof(PlainCallAnalyzer).Assembly),
    };

    public static string Program(string name)
    {
        using var reader = new StreamReader(typeof(HangfireProject).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
