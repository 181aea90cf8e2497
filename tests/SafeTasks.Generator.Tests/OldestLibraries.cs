using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Tests;

/// <summary>The oldest Google.Protobuf, Newtonsoft.Json and NodaTime that the adapters are written for.</summary>
internal static class OldestLibraries
{
    private static readonly string[] Files = Directory.GetFiles(Path.Join(AppContext.BaseDirectory, "Oldest"), "*.dll");

    public static TestProject WithOldestLibraries(this TestProject project, params string[] aliases) => project with
    {
        References = [.. project.References, .. Files.Select(file => MetadataReference.CreateFromFile(file).WithAliases(aliases))],
    };

    public static Task<string> RunWithOldestLibrariesAsync(this BuildResult result)
    {
        var context = new AssemblyLoadContext("Oldest");
        foreach (var file in Files)
            context.LoadFromAssemblyPath(file);
        var run = context.LoadFromStream(new MemoryStream(result.Emit())).GetType("Test").GetMethod("Run");
        return (Task<string>)run.Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [], culture: null);
    }
}
