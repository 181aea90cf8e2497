using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Benchmarks.Build;

/// <summary>Assemblies of generators and analyzers, loaded as a compiler loads them.</summary>
internal static class Tools
{
    public static AnalyzerFileReference SafeTasks { get; } = Load("SafeTasks.Generator");

    public static AnalyzerFileReference Json { get; } = Load("System.Text.Json.SourceGeneration");

    private static AnalyzerFileReference Load(string name) =>
        new(Path.Combine(AppContext.BaseDirectory, "generators", name + ".dll"), new Loader());

    private sealed class Loader : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath)
        {
        }

        public Assembly LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
    }
}
