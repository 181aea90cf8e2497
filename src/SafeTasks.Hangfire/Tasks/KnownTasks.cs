using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Hangfire.Common;
using SafeTasks.Engine.Remote;
using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>
/// The tasks whose attributes this process knows. It is static because Hangfire loads jobs outside any container. It does not decide
/// what may run: the worker's catalog does.
/// </summary>
internal static class KnownTasks
{
    private static readonly ConcurrentDictionary<string, KnownTask> ById = new();
    private static readonly ConditionalWeakTable<Assembly, TaskCatalog> Catalogs = [];
    private static readonly string? Runtime = typeof(TaskCatalog).Assembly.GetName().Name;

    public static void Register(IEnumerable<TaskDefinition> tasks)
    {
        foreach (var task in tasks.Where(IsJob))
            Learn(task);
    }

    /// <summary>Makes a task known when it is first used, so that a process that only enqueues needs no setup.</summary>
    public static KnownTask Learn(TaskDefinition task) =>
        ById.TryGetValue(task.Id, out var known) && known.Definition == task ? known : ById[task.Id] = new KnownTask(task);

    public static KnownTask? Of(Job? job) => job.GetTaskId() is { } id ? Find(id) : null;

    /// <summary>A server whose activator makes the worker has registered nothing, so the loaded assemblies are asked too.</summary>
    public static KnownTask? Find(string id)
    {
        if (ById.TryGetValue(id, out var known))
            return known;

        var found = AppDomain.CurrentDomain.GetAssemblies()
            .Select(assembly => Catalogs.GetValue(assembly, CatalogOf).TryGet(id, out var task) ? task : null)
            .OfType<TaskDefinition>()
            .Where(IsJob)
            .ToList();
        return found is [var only] ? ById.GetOrAdd(id, _ => new KnownTask(only)) : null;
    }

    private static bool IsJob(TaskDefinition task) => task is IJobDefinition && !task.IsInline;

    private static TaskCatalog CatalogOf(Assembly assembly)
    {
        try
        {
            return !assembly.IsDynamic && assembly.GetReferencedAssemblies().Any(reference => reference.Name == Runtime)
                ? AppCatalogs.In(assembly)
                : new([]);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Nobody asked for this assembly's tasks, so its faults must not fail another's job.
            return new([]);
        }
    }
}
