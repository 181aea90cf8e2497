using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using System.Resources;
using Hangfire;
using Hangfire.Common;
using Hangfire.Dashboard;
using Hangfire.Server;
using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>What the attributes on a task's method and class say to Hangfire.</summary>
internal sealed class KnownTask
{
    private const BindingFlags Statics = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    // By default a lock is named after the job's method, which all tasks share. The first argument is the task's id.
    private const string LockOfTask = "safetasks:{0}";

    private readonly MethodInfo? _method;
    private readonly JobFilter[] _filters;
    private readonly TaskCatalog _catalog;
    private readonly Lazy<SafeTaskSerializerOptions?> _limits;

    public KnownTask(TaskDefinition definition, Func<SafeTaskSerializerOptions?> limits)
    {
        // The generator nests a task's definition in its closure, and the closure beside the method.
        var closure = definition.GetType().DeclaringType;
        var owner = closure?.DeclaringType;
        _method = owner?.GetMember(definition.Name.Split('.')[^1], Statics).OfType<MethodInfo>()
            .FirstOrDefault(method => method.IsDefined(typeof(DistributedTaskAttribute)));
        _filters = [.. FiltersOn(owner, JobFilterScope.Type), .. FiltersOn(_method, JobFilterScope.Method)];
        _catalog = new TaskCatalog([definition]);
        _limits = new(limits);
        Definition = definition;
        Parameters = new JobParameters(_method, closure);
    }

    public TaskDefinition Definition { get; }

    public JobParameters Parameters { get; }

    public bool IsAsyncWithoutResult => !((IJobDefinition)Definition).HasResult && _method?.ReturnType != typeof(void);

    /// <summary>The task's filters, with this job's captures in place of their names.</summary>
    public IEnumerable<JobFilter> FiltersFor(Job job)
    {
        var text = TextOf(job);
        foreach (var filter in _filters)
        {
            if (ForJob(filter.Instance, text) is { } instance)
                yield return instance == filter.Instance ? filter : new JobFilter(instance, filter.Scope, filter.Order);
        }
    }

    /// <summary>Whether a <c>[Queue]</c> applies, and its name, which is null if this build cannot read the captures in it.</summary>
    public bool TryGetQueue(Job job, out string? queue)
    {
        var attribute = _filters.OrderBy(filter => filter.Order).Select(filter => filter.Instance).OfType<QueueAttribute>().LastOrDefault();
        queue = attribute is null ? null : TextOf(job).Fill(attribute.Queue, CultureInfo.InvariantCulture);
        return attribute is not null;
    }

    public string NameOf(DashboardContext context, Job job)
    {
        var attribute = _method?.GetCustomAttribute<JobDisplayNameAttribute>();
        if (attribute is not null && HasOwnFormat(attribute))
            return attribute.Format(context, job);

        var template = attribute is null ? _method?.GetCustomAttribute<DisplayNameAttribute>()?.DisplayName : Localize(attribute);
        try
        {
            return (template is null ? null : TextOf(job).Show(template)) ?? Definition.Name;
        }
        catch (FormatException)
        {
            return template!;
        }
    }

    private static IEnumerable<JobFilter> FiltersOn(MemberInfo? member, JobFilterScope scope) =>
        member?.GetCustomAttributes<JobFilterAttribute>().Select(filter => new JobFilter(filter, scope, filter.Order)) ?? [];

    // A job whose captures cannot be read is about to be refused. Until then it locks its task, and KeepQueue knows its queue.
    private static object? ForJob(object filter, CaptureText text) => filter switch
    {
        QueueAttribute queue when CaptureText.HasNames(queue.Queue) =>
            text.AsFormat(queue.Queue) is { } name ? new QueueAttribute(name) : null,
        DisableConcurrentExecutionAttribute exclusive when OnlyLocks(exclusive) && string.IsNullOrWhiteSpace(exclusive.Resource) =>
            new DisableConcurrentExecutionAttribute(LockOfTask, exclusive.TimeoutSec),
        DisableConcurrentExecutionAttribute exclusive when OnlyLocks(exclusive) && CaptureText.HasNames(exclusive.Resource!) =>
            new DisableConcurrentExecutionAttribute(text.AsFormat(exclusive.Resource!) ?? LockOfTask, exclusive.TimeoutSec),
        _ => filter,
    };

    /// <summary>Whether the filter does just what Hangfire's class does, as a subclass that only sets the timeout would.</summary>
    private static bool OnlyLocks(DisableConcurrentExecutionAttribute filter)
    {
        var stock = typeof(DisableConcurrentExecutionAttribute);
        var type = filter.GetType();
        return type == stock
            || (type.GetInterfaces().Length == stock.GetInterfaces().Length
                && type.GetInterfaceMap(typeof(IServerFilter)).TargetMethods.All(method => method.DeclaringType == stock));
    }

    private static bool HasOwnFormat(JobDisplayNameAttribute attribute) =>
        new Func<DashboardContext, Job, string>(attribute.Format).Method.DeclaringType != typeof(JobDisplayNameAttribute);

    private static string Localize(JobDisplayNameAttribute attribute)
    {
        if (attribute.ResourceType is not { } type)
            return attribute.DisplayName;

        var resources = type.GetProperty(nameof(ResourceManager), Statics)?.GetValue(null) as ResourceManager ?? new ResourceManager(type);
        return resources.GetString(attribute.DisplayName, CultureInfo.CurrentUICulture) is { Length: > 0 } text
            ? text
            : attribute.DisplayName;
    }

    private CaptureText TextOf(Job job) => new(job.Args, () => JobReader.Read(SafeTaskJob.BytesOf(job), _catalog, _limits.Value));
}
