using System.Collections.Immutable;
using System.Diagnostics;
using Basic.Reference.Assemblies;
using MessagePack;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.Benchmarks.Build;

/// <summary>
/// A compilation with one assembly's generators and analyzers, on one thread so that their times add up. Those times come from the
/// compiler's own accounting, as with <c>-p:ReportAnalyzer=true</c>.
/// </summary>
internal sealed class Project
{
    private static readonly MetadataReference[] References =
    [
        .. Net100.References.All,
        .. new[] { typeof(ITaskClosure), typeof(MessagePackWriter), typeof(KeyAttribute) }
            .Select(type => MetadataReference.CreateFromFile(type.Assembly.Location)),
    ];

    private static readonly CSharpCompilationOptions Settings =
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, concurrentBuild: false)
            .WithNullableContextOptions(NullableContextOptions.Enable)
            .WithSpecificDiagnosticOptions([new("CS1701", ReportDiagnostic.Suppress)]);

    private static readonly CompilationWithAnalyzersOptions AnalyzerSettings =
        new(new AnalyzerOptions([]), onAnalyzerException: null, concurrentAnalysis: false, logAnalyzerExecutionTime: true);

    private readonly Timing _timing;
    private readonly ImmutableArray<DiagnosticAnalyzer> _analyzers;
    private GeneratorDriver _driver;
    private Compilation _written;
    private Compilation _generated;

    public Project(AnalyzerFileReference tools, IEnumerable<string> sources, Timing timing)
    {
        var trees = sources.Select((source, i) => CSharpSyntaxTree.ParseText(source, path: $"File{i}.cs"));
        _timing = timing;
        _analyzers = tools.GetAnalyzers(LanguageNames.CSharp);
        _driver = CSharpGeneratorDriver.Create(tools.GetGenerators(LanguageNames.CSharp));
        _written = CSharpCompilation.Create("Shop", trees, References, Settings);
        _generated = _written;
    }

    /// <summary>Adds text to the first file, after <paramref name="caret"/>.</summary>
    public void Type(string caret, string text)
    {
        var tree = _written.SyntaxTrees.First();
        var position = tree.ToString().IndexOf(caret, StringComparison.Ordinal) + caret.Length;
        var edited = tree.GetText().WithChanges(new TextChange(new TextSpan(position, 0), text));
        _written = _written.ReplaceSyntaxTree(tree, tree.WithChangedText(edited));
    }

    /// <summary>Runs the generators, which reuse what they can from the last time.</summary>
    public TimeSpan Generate() => _timing.Count(() =>
    {
        _driver = _driver.RunGeneratorsAndUpdateCompilation(_written, out _generated, out var faults);
        EnsureClean(faults);
        return _driver.GetTimingInfo().ElapsedTime;
    });

    public TimeSpan AnalyzeAll() => Analyze(run => run.GetAnalysisResultAsync(CancellationToken.None));

    /// <summary>As an IDE does for the file in its editor.</summary>
    public TimeSpan AnalyzeFirstFile() => Analyze(run =>
        run.GetAnalysisResultAsync(run.Compilation.GetSemanticModel(_written.SyntaxTrees.First()), null, CancellationToken.None));

    /// <summary>A real build binds once, for its analyzers and its output together, so the analyzers' own pass is not counted.</summary>
    public TimeSpan Emit() => _timing.Count(() =>
    {
        var start = Stopwatch.GetTimestamp();
        EnsureClean(_generated.Clone().Emit(Stream.Null).Diagnostics);
        return Stopwatch.GetElapsedTime(start);
    });

    private static void EnsureClean(IEnumerable<Diagnostic> diagnostics)
    {
        if (diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning) is { } fault)
            throw new InvalidOperationException(fault.ToString());
    }

    private TimeSpan Analyze(Func<CompilationWithAnalyzers, Task<AnalysisResult>> analyze) => _analyzers.IsEmpty
        ? TimeSpan.Zero
        : _timing.Count(() =>
        {
            var result = analyze(_generated.WithAnalyzers(_analyzers, AnalyzerSettings)).GetAwaiter().GetResult();
            EnsureClean(result.GetAllDiagnostics());
            return result.AnalyzerTelemetryInfo.Values.Aggregate(TimeSpan.Zero, (sum, info) => sum + info.ExecutionTime);
        });
}
