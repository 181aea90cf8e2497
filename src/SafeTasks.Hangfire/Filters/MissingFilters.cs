using System.Runtime.CompilerServices;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>
/// Gives a task's filters to the jobs whose method lacks them: those in the form of version 0.1 or 0.2, and those of a task that
/// Hangfire had loaded a job of before this process knew it.
/// </summary>
internal sealed class MissingFilters : IJobFilterProvider
{
    private static readonly Lazy<bool> Installed = new(() =>
    {
        JobFilterProviders.Providers.Add(Instance!);
        return true;
    });

    private readonly ConditionalWeakTable<Job, KnownTask> _served = [];

    public static MissingFilters Instance { get; } = new();

    /// <summary>
    /// Joins Hangfire's global providers. In a host this waits for the first job: reading the list makes Hangfire's default filters,
    /// which would log nothing ever after if its log were not yet set up.
    /// </summary>
    public static void Install() => _ = Installed.Value;

    public IEnumerable<JobFilter> GetFilters(Job job)
    {
        if (job is null || JobMethods.HasFilters(job.Method) || KnownTasks.Of(job) is not { } task)
            return [];

        _served.TryAdd(job, task);
        return task.Attributes.Filters;
    }

    /// <summary>Warns if the server that is running the job did not ask this provider, though it had something to give.</summary>
    public void WarnIfUnasked(Job job, KnownTask task, string jobId)
    {
        if (JobMethods.HasFilters(job.Method) || _served.TryGetValue(job, out _) || !task.Attributes.Filters.Any())
            return;

        JobLog.Warn($"Job '{jobId}' runs without the filter attributes of {task.Definition.Name}. Its method does not carry them, as for "
            + "a job stored by SafeTasks 0.2. Add SafeTaskJob.FilterProvider to this server's own FilterProvider.");
    }
}
