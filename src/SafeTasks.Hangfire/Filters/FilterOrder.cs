using System.Collections.Concurrent;
using System.Reflection;
using Hangfire;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>
/// Of two filters of one type the later should apply, as when <c>UseResultsInContinuations</c> replaces a default. Before 1.8.23, Hangfire
/// can mix them up once a job has more than 16 filters, and this package's own may be the ones that take it there.
/// </summary>
internal static class FilterOrder
{
    private static readonly bool IsStable = typeof(Job).Assembly.GetName().Version >= new Version(1, 8, 23);
    private static readonly ConcurrentDictionary<(MethodInfo Method, string? Task, int GlobalFilters), bool> Checked = new();

    public static void WarnIfUpset(Job job)
    {
        if (IsStable || !Checked.TryAdd((job.Method, job.GetTaskId(), GlobalJobFilters.Filters.Count), true)
            || FirstLost(job) is not { } lost)
        {
            return;
        }

        JobLog.Warn($"Jobs of {job.GetTaskName() ?? job.ToString()} run with an earlier {lost.Name} in place of the last one that was "
            + "added. This version of Hangfire can mix up more than 16 filters, and SafeTasks adds some. Update Hangfire to 1.8.23.");
    }

    private static Type? FirstLost(Job job)
    {
        var providers = JobFilterProviders.Providers;
        var given = providers.SelectMany(provider => provider.GetFilters(job)).OrderBy(filter => (filter.Order, filter.Scope)).ToList();
        if (given.Count <= 16)
            return null;

        var applied = providers.GetFilters(job).Select(filter => filter.Instance).ToHashSet(ReferenceEqualityComparer.Instance);
        return given.GroupBy(filter => filter.Instance.GetType())
            .FirstOrDefault(same => same.Count() > 1 && !applied.Contains(same.Last().Instance))?.Key;
    }
}
