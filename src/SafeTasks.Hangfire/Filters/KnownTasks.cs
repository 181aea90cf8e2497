using System.Collections.Concurrent;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>
/// Tells Hangfire the filter attributes of the tasks behind its jobs. It is static because Hangfire's own list of filter providers is.
/// It does not decide what may run: the worker's catalog does.
/// </summary>
internal sealed class KnownTasks : IJobFilterProvider
{
    private static readonly ConcurrentDictionary<string, KnownTask> ById = new();

    // Hangfire reads its list by index, so a provider may join while other threads make jobs.
    private static readonly Lazy<KnownTasks> Provider = new(() =>
    {
        var provider = new KnownTasks();
        JobFilterProviders.Providers.Add(provider);
        return provider;
    });

    public static void Register(IEnumerable<TaskDefinition> tasks, Func<SafeTaskSerializerOptions?> limits)
    {
        _ = Provider.Value;
        foreach (var task in tasks.Where(task => task is Jobs.IJobDefinition && !task.IsInline))
            ById[task.Id] = new KnownTask(task, limits);
    }

    /// <summary>Makes a task known when it is first used, so that a process that only enqueues needs no setup.</summary>
    public static KnownTask Learn(TaskDefinition task)
    {
        if (ById.TryGetValue(task.Id, out var known) && known.Definition == task)
            return known;

        _ = Provider.Value;
        return ById[task.Id] = new KnownTask(task, limits: () => null);
    }

    public static KnownTask? Of(Job? job) => SafeTaskJob.TaskIdOf(job) is { } id ? ById.GetValueOrDefault(id) : null;

    public IEnumerable<JobFilter> GetFilters(Job job) => Of(job)?.FiltersFor(job) ?? [];
}
