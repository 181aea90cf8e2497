using System.Reflection;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;

namespace SafeTasks.Hangfire;

/// <summary>The filter attributes of a task's class and method, in the form that Hangfire can apply to the task's jobs.</summary>
internal sealed class TaskAttributes
{
    // The first argument is the task's id. Earlier versions took this lock too, so their jobs and servers share it.
    private const string LockOfTask = "safetasks:{0}";

    private readonly List<(JobFilterAttribute Written, JobFilterAttribute? Applied, JobFilterScope Scope)> _filters;

    public TaskAttributes(Type? owner, MethodInfo? method)
    {
        (Owner, Method) = (owner, method);
        var written = FiltersOn(owner, JobFilterScope.Type).Concat(FiltersOn(method, JobFilterScope.Method)).ToList();
        Queue = written.Select(pair => pair.Filter).OfType<QueueAttribute>().OrderBy(filter => filter.Order).LastOrDefault()?.Queue;
        _filters = [.. written.Select(pair => (pair.Filter, Adapt(pair.Filter), pair.Scope))];
    }

    public Type? Owner { get; }

    public MethodInfo? Method { get; }

    /// <summary>The text of the <c>[Queue]</c> that applies.</summary>
    public string? Queue { get; }

    public IEnumerable<JobFilter> Filters =>
        _filters.Where(filter => filter.Applied is not null).Select(filter => new JobFilter(filter.Applied, filter.Scope, order: null));

    /// <summary>The filters that do not apply as they are written, each with what takes its place, if anything does.</summary>
    public IEnumerable<(Type Written, DisableConcurrentExecutionAttribute? Lock)> Replaced(JobFilterScope scope) => _filters
        .Where(filter => filter.Scope == scope && !ReferenceEquals(filter.Written, filter.Applied))
        .Select(filter => (filter.Written.GetType(), filter.Applied as DisableConcurrentExecutionAttribute));

    private static IEnumerable<(JobFilterAttribute Filter, JobFilterScope Scope)> FiltersOn(MemberInfo? member, JobFilterScope scope) =>
        member?.GetCustomAttributes<JobFilterAttribute>().Select(filter => (filter, scope)) ?? [];

    private static DisableConcurrentExecutionAttribute Lock(string resource, DisableConcurrentExecutionAttribute like) =>
        new(resource, like.TimeoutSec) { Order = like.Order };

    /// <summary>Whether the filter does just what Hangfire's class does, as a subclass that only sets the timeout would.</summary>
    private static bool OnlyLocks(DisableConcurrentExecutionAttribute filter)
    {
        var stock = typeof(DisableConcurrentExecutionAttribute);
        var type = filter.GetType();
        return type == stock
            || (type.GetInterfaces().Length == stock.GetInterfaces().Length
                && type.GetInterfaceMap(typeof(IServerFilter)).TargetMethods.All(method => method.DeclaringType == stock));
    }

    // A queue that is named after captures is left to TaskQueueAttribute, which also copes with captures that cannot be read.
    private JobFilterAttribute? Adapt(JobFilterAttribute filter) => filter switch
    {
        QueueAttribute queue when CaptureText.HasNames(queue.Queue) || CaptureText.HasNames(Queue!) => null,
        DisableConcurrentExecutionAttribute exclusive when OnlyLocks(exclusive) && string.IsNullOrWhiteSpace(exclusive.Resource) =>
            Lock(LockOfTask, exclusive),
        DisableConcurrentExecutionAttribute exclusive when OnlyLocks(exclusive) && CaptureText.HasNames(exclusive.Resource!) =>
            Lock(CaptureText.AsFormat(exclusive.Resource!), exclusive),
        _ => filter,
    };
}
