using Hangfire.InMemory;
using Microsoft.CodeAnalysis;
using SafeTasks.Hangfire.Analyzers.Exact;
using SafeTasks.Hangfire.Tests.Rules;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Exact;

/// <summary>Builds programs with exact arguments, and runs each in a process of its own, since they set Hangfire's statics.</summary>
internal sealed class ExactProject : IDisposable
{
    private static readonly string InMemory = typeof(InMemoryStorage).Assembly.Location;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safetasks-exact-");

    public static string Types { get; } = HangfireProject.Program("ExactTypes");

    public string Folder => _folder.FullName;

    public static TestProject Of(params string[] sources)
    {
        var project = HangfireProject.Of(sources);
        return project with
        {
            Generators = [.. project.Generators, new ExactGenerator().AsSourceGenerator()],
            References = project.References.Add(MetadataReference.CreateFromFile(InMemory)),
        };
    }

    /// <summary>Gives the lines that a program prints. It can load only itself and the libraries.</summary>
    public async Task<string[]> RunAsync(BuildResult program, string argument, params BuildResult[] libraries)
    {
        var folder = _folder.CreateSubdirectory(Guid.NewGuid().ToString("N")).FullName;
        string PathOf(BuildResult build) => Path.Combine(folder, build.Compilation.AssemblyName + ".dll");

        File.Copy(InMemory, Path.Combine(folder, Path.GetFileName(InMemory)));
        foreach (var build in libraries.Append(program))
            await File.WriteAllBytesAsync(PathOf(build), build.Emit());
        return (await AppProcess.RunAsync(version: 1, PathOf(program), argument)).Split('\n');
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
