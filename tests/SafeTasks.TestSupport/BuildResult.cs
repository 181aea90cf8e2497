using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Emit;

namespace SafeTasks.TestSupport;

/// <summary>A built <see cref="TestProject"/>, with its warnings and errors.</summary>
public sealed partial record BuildResult(Compilation Compilation, GeneratorDriver Driver, ImmutableArray<Diagnostic> Diagnostics)
{
    private static readonly Lazy<string> Libraries = new(() =>
    {
        var folder = Directory.CreateTempSubdirectory("safetasks-libraries");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder.FullName;
    });

    public IEnumerable<string> Messages => Diagnostics.Select(d => d.GetMessage(CultureInfo.InvariantCulture));

    public string GeneratedCode => string.Join("\n", Driver.GetRunResult().GeneratedTrees);

    /// <summary>Requires exactly the diagnostics that lines ask for with <c>// error SAFE101</c> or <c>// warning SAFE106</c>.</summary>
    public BuildResult Verify()
    {
        var expected = Compilation.SyntaxTrees.SelectMany(tree => tree.GetText().Lines.SelectMany(
            line => Marker().Matches(line.ToString())
                .Select(m => Describe(tree.FilePath, line.LineNumber, m.Groups[1].Value, m.Groups[2].Value))))
            .ToList();
        var faults = Diagnostics.Where(d => !expected.Remove(Describe(d))).Select(d => $"unexpected {d}\n    {SourceLine(d)}").ToList();
        faults.AddRange(expected.Select(missing => $"missing {missing}"));
        return faults.Count == 0 ? this : throw new InvalidOperationException(string.Join("\n", faults));
    }

    /// <summary>The whole assembly, which the package's targets have another project compile against.</summary>
    public MetadataReference ToReference()
    {
        // The generator reads IL from a reference's file.
        var path = Path.Combine(Libraries.Value, $"{Guid.NewGuid()}.dll");
        File.WriteAllBytes(path, Emit());
        return MetadataReference.CreateFromFile(path);
    }

    /// <summary>Only the public surface, as a package's ref folder holds it.</summary>
    public MetadataReference ToReferenceAssembly() =>
        MetadataReference.CreateFromImage(Emit(new(metadataOnly: true, includePrivateMembers: false)));

    public Assembly Load(params BuildResult[] libraries)
    {
        var context = new AssemblyLoadContext(Compilation.AssemblyName);
        foreach (var library in libraries)
            context.LoadFromStream(new MemoryStream(library.Emit()));
        return context.LoadFromStream(new MemoryStream(Emit()));
    }

    /// <summary>Calls the project's <c>static Test.Run</c>, and awaits its result if that is a <c>Task&lt;T&gt;</c>.</summary>
    public async Task<T> RunAsync<T>(params BuildResult[] libraries)
    {
        var run = Load(libraries).GetType("Test", throwOnError: true)!.GetMethod("Run", BindingFlags.Static | BindingFlags.Public)!;
        var result = run.Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [], culture: null);
        return result is Task<T> task ? await task : (T)result!;
    }

    public byte[] Emit(EmitOptions? options = null)
    {
        using var image = new MemoryStream();
        var result = Compilation.Emit(image, options: options);
        return result.Success ? image.ToArray() : throw new InvalidOperationException(string.Join("\n", result.Diagnostics));
    }

    private static string Describe(Diagnostic diagnostic)
    {
        var span = diagnostic.Location.GetLineSpan();
        var severity = diagnostic.Severity switch
        {
            DiagnosticSeverity.Error => "error",
            DiagnosticSeverity.Warning => "warning",
            _ => "suggestion",
        };
        return Describe(span.Path, span.StartLinePosition.Line, severity, diagnostic.Id);
    }

    private static string Describe(string path, int line, string severity, string id) => $"{severity} {id} at {path}:{line + 1}";

    private static string? SourceLine(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree?.GetText().Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start).ToString().Trim();

    [GeneratedRegex(@"// (error|warning|suggestion) ([A-Z]+\d+)")]
    private static partial Regex Marker();
}
