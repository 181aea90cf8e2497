using System.Collections.Immutable;
using System.Diagnostics;
using System.Reflection;
using Basic.Reference.Assemblies;
using MessagePack;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Benchmarks.Build;

internal sealed record BuildTime(TimeSpan Generator, TimeSpan Analyzers, TimeSpan Whole)
{
    public TimeSpan Tools => Generator + Analyzers;

    public override string ToString() =>
        $"generator {Generator.TotalMilliseconds:F0} ms, analyzers {Analyzers.TotalMilliseconds:F0} ms, "
        + $"whole compilation {Whole.TotalMilliseconds:F0} ms";
}

/// <summary>Compiles sources from nothing with one assembly's generators and analyzers, on one thread so that their times add up.</summary>
internal sealed class CompilerRun(string assemblyName) : IAnalyzerAssemblyLoader
{
    private static readonly MetadataReference[] References =
    [
        .. Net100.References.All,
        .. new[] { typeof(ITaskClosure), typeof(MessagePackWriter), typeof(KeyAttribute) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location)),
    ];

    private AnalyzerFileReference Tools => field ??= new(Path.Combine(AppContext.BaseDirectory, "generators", assemblyName + ".dll"), this);

    public BuildTime Build(IEnumerable<string> sources)
    {
        var trees = sources.Select((source, i) => CSharpSyntaxTree.ParseText(source, path: $"File{i}.cs"));
        var settings = new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, concurrentBuild: false)
            .WithNullableContextOptions(NullableContextOptions.Enable)
            .WithSpecificDiagnosticOptions([new("CS1701", ReportDiagnostic.Suppress)]);
        var compilation = CSharpCompilation.Create("Shop", trees, References, settings);
        var driver = CSharpGeneratorDriver.Create(Tools.GetGenerators(LanguageNames.CSharp))
            .RunGeneratorsAndUpdateCompilation(compilation, out var generated, out var faults);

        var analyzerTime = TimeSpan.Zero;
        var diagnostics = ImmutableArray<Diagnostic>.Empty;
        if (Tools.GetAnalyzers(LanguageNames.CSharp) is { IsEmpty: false } analyzers)
        {
            var options = new CompilationWithAnalyzersOptions(
                new AnalyzerOptions([]), onAnalyzerException: null, concurrentAnalysis: false, logAnalyzerExecutionTime: true);
            var result = generated.WithAnalyzers(analyzers, options).GetAnalysisResultAsync(CancellationToken.None)
                .GetAwaiter().GetResult();
            analyzerTime = result.AnalyzerTelemetryInfo.Values.Aggregate(TimeSpan.Zero, (sum, info) => sum + info.ExecutionTime);
            diagnostics = result.GetAllDiagnostics();
        }

        // A real build binds once, for its analyzers and its output together. Here they bind apart, so the analyzers' pass is left out.
        var emitStart = Stopwatch.GetTimestamp();
        var emitted = generated.Clone().Emit(Stream.Null);
        var generatorTime = driver.GetTimingInfo().ElapsedTime;
        var all = faults.Concat(diagnostics).Concat(emitted.Diagnostics);
        return all.FirstOrDefault(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning) is { } fault
            ? throw new InvalidOperationException(fault.ToString())
            : new BuildTime(generatorTime, analyzerTime, generatorTime + analyzerTime + Stopwatch.GetElapsedTime(emitStart));
    }

    void IAnalyzerAssemblyLoader.AddDependencyLocation(string fullPath)
    {
    }

    Assembly IAnalyzerAssemblyLoader.LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
}
