using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using SafeTasks.Engine.Files;

namespace SafeTasks.Engine.Remote;

/// <summary>
/// Finds tasks for a worker process, which nobody has given a catalog. The driver names each task's assembly, and the worker loads just
/// that one. Every release has generated its catalog in the same way.
/// </summary>
[RequiresUnreferencedCode(WorkerApp.NeedsWholeApp)]
internal static class AppCatalogs
{
    private static readonly TaskCatalog BuiltIn = new(BuiltInTasks.All);
    private static readonly ConcurrentDictionary<string, TaskCatalog> Loaded = [];

    /// <summary>For the driver.</summary>
    public static TaskReference ReferTo(TaskDefinition task) =>
        TaskReference.To(task) with { Assembly = (task.Use?.GetType() ?? task.Author).Assembly.FullName };

    /// <summary>For the worker.</summary>
    public static TaskDefinition? Find(TaskReference task)
    {
        try
        {
            return task.FindIn(BuiltIn) ?? task.FindIn(Loaded.GetOrAdd(task.Assembly!, Load));
        }
        catch (FileNotFoundException)
        {
            throw new SafeTaskSerializationException(
                task.Id, "", $"a worker process has only the assemblies that the app references, and cannot load {task.Assembly}.");
        }
    }

    public static TaskCatalog In(Assembly assembly) => new(TypesOf(assembly)
        .Where(type => !type.IsNested && type.Namespace == "SafeTasks.Generated")
        .Select(type => type.GetProperty("Catalog", BindingFlags.Public | BindingFlags.Static)?.GetValue(null))
        .OfType<TaskCatalog>()
        .SelectMany(catalog => catalog));

    private static TaskCatalog Load(string assembly) => In(Assembly.Load(assembly));

    private static IEnumerable<Type> TypesOf(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }
}
