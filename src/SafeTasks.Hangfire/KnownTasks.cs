using System.Collections.Concurrent;
using System.Reflection;
using Hangfire;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>
/// Tells Hangfire the names and the filter attributes of the tasks behind its jobs. It is static because Hangfire's own list of
/// filter providers is. It does not decide what may run: the worker's catalog does.
/// </summary>
internal sealed class KnownTasks : IJobFilterProvider
{
    private static readonly ConcurrentDictionary<string, (string Name, JobFilter[] Filters)> Registered = new();
    private static readonly ConcurrentDictionary<TaskDefinition, JobFilter[]> Declared = new();

    // Hangfire's list cannot change while jobs are being made, so it is joined only as a host starts.
    private static readonly Lazy<KnownTasks> Provider = new(() =>
    {
        var provider = new KnownTasks();
        JobFilterProviders.Providers.Add(provider);
        return provider;
    });

    public static void Register(IEnumerable<TaskDefinition> tasks)
    {
        _ = Provider.Value;
        foreach (var task in tasks)
            Registered[task.Id] = (task.Name, Declared.GetOrAdd(task, FiltersOf));
    }

    public static string NameOf(string taskId) => Registered.TryGetValue(taskId, out var task) ? task.Name : taskId;

    /// <summary>Keeps a <c>[Queue]</c> from being ignored in a process that only enqueues.</summary>
    public static void RequireFiltersOf(TaskDefinition task)
    {
        if (!Registered.ContainsKey(task.Id) && Declared.GetOrAdd(task, FiltersOf) is [var filter, ..])
        {
            throw new InvalidOperationException(
                $"Task {task.Name} has the job filter {filter.Instance.GetType().Name}, which Hangfire would miss. "
                + "Call services.AddSafeTaskJobs(catalog) at start-up, also in a process that only enqueues.");
        }
    }

    public IEnumerable<JobFilter> GetFilters(Job job) =>
        SafeTaskJob.TaskIdOf(job) is { } id && Registered.TryGetValue(id, out var task) ? task.Filters : [];

    // The generator nests a task's definition in its closure, and the closure beside the method.
    private static JobFilter[] FiltersOf(TaskDefinition task)
    {
        var owner = task.GetType().DeclaringType!.DeclaringType!;
        var methods = owner.GetMember(task.Name.Split('.')[^1], BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(method => method.IsDefined(typeof(DistributedTaskAttribute)));
        return [.. On(owner, JobFilterScope.Type), .. methods.SelectMany(method => On(method, JobFilterScope.Method))];
    }

    private static IEnumerable<JobFilter> On(MemberInfo member, JobFilterScope scope) =>
        member.GetCustomAttributes<JobFilterAttribute>().Select(filter => new JobFilter(ForOneTask(filter), scope, filter.Order));

    // By default the lock is named after the job's method, which all tasks share. The first argument is the task's id.
    private static JobFilterAttribute ForOneTask(JobFilterAttribute filter) =>
        filter is DisableConcurrentExecutionAttribute { Resource: null } exclusive
        && filter.GetType() == typeof(DisableConcurrentExecutionAttribute)
            ? new DisableConcurrentExecutionAttribute("safetasks:{0}", exclusive.TimeoutSec)
            : filter;
}
