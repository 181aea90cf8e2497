using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>
/// Gives each task a method of its own for Hangfire, which decides a job's filters, lock and name from its method. The methods are made
/// at run time, since a server must also load the jobs of tasks that it does not have yet, or that an older compiler built.
/// </summary>
internal static class JobMethods
{
    private static readonly ConcurrentDictionary<string, Lazy<MethodInfo>> Loaded = new();
    private static readonly ConcurrentDictionary<MethodInfo, bool> WithFilters = new();

    public static bool CanMake(string taskId) => RuntimeFeature.IsDynamicCodeSupported && JobNames.Of(taskId).CanLoad;

    /// <summary>Whether the method carries its task's filter attributes.</summary>
    public static bool HasFilters(MethodInfo method) => WithFilters.ContainsKey(method);

    public static MethodInfo Make(KnownTask task)
    {
        if (TryMakeWithFilters(task) is not { } method)
            return JobMethodEmitter.Emit(task.Definition.Id, task: null);

        WithFilters[method] = true;
        return method;
    }

    /// <summary>Hangfire asks .NET for the assembly that a stored job names, whichever of its type resolvers is in use.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "A process that only shows or schedules jobs makes no call to set them up.")]
    internal static void Listen() => AppDomain.CurrentDomain.AssemblyResolve += Resolve;

    private static Assembly? Resolve(object? sender, ResolveEventArgs request)
    {
        if (JobNames.IdIn(request.Name.Split(',')[0]) is not { } id || !CanMake(id))
            return null;

        var method = Loaded.GetOrAdd(id, _ => new(() => KnownTasks.Find(id)?.JobMethod ?? JobMethodEmitter.Emit(id, task: null)));
        return method.Value.DeclaringType!.Assembly;
    }

    // An attribute from an assembly that can be unloaded, for one, cannot be copied. MissingFilters then stands in.
    private static MethodInfo? TryMakeWithFilters(KnownTask task)
    {
        try
        {
            var method = JobMethodEmitter.Emit(task.Definition.Id, task);
            var copies = method.DeclaringType!.GetCustomAttributes<JobFilterAttribute>()
                .Concat(method.GetCustomAttributes<JobFilterAttribute>())
                .Select(filter => filter.GetType())
                .ToHashSet();
            return task.Attributes.Filters.All(filter => copies.Contains(filter.Instance.GetType())) ? method : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }
}
