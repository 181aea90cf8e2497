using System.Globalization;
using System.Reflection;
using Hangfire.Common;
using Hangfire.States;
using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>A task as Hangfire sees it.</summary>
internal sealed class KnownTask
{
    private const BindingFlags Statics = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly Lazy<MethodInfo> _jobMethod;

    public KnownTask(TaskDefinition definition)
    {
        // The generator puts a closure beside its method. It has the type arguments of their class, and then the method's.
        var closure = definition.ClosureType;
        var (owner, arguments) = (closure.DeclaringType, closure.GenericTypeArguments);
        if (owner is { IsGenericType: true })
            owner = owner.MakeGenericType(arguments[..owner.GetGenericArguments().Length]);
        var method = owner?.GetMember(definition.Name.Split('<')[0].Split('.')[^1], Statics).OfType<MethodInfo>()
            .FirstOrDefault(method => method.IsDefined(typeof(DistributedTaskAttribute)));
        if (method is { IsGenericMethod: true })
            method = method.MakeGenericMethod(arguments[owner!.GenericTypeArguments.Length..]);
        Definition = definition;
        Attributes = new TaskAttributes(owner, method);
        Name = new TaskName(definition, method);
        Parameters = new JobParameters(method, closure);
        IsAsyncWithoutResult = !((IJobDefinition)definition).HasResult && method?.ReturnType != typeof(void);
        _jobMethod = new(() => JobMethods.Make(this));
    }

    public TaskDefinition Definition { get; }

    public TaskAttributes Attributes { get; }

    public TaskName Name { get; }

    public JobParameters Parameters { get; }

    public bool IsAsyncWithoutResult { get; }

    /// <summary>The method that this task's jobs name.</summary>
    public MethodInfo JobMethod => _jobMethod.Value;

    public CaptureText TextOf(Job job) => new(job.Args, () => JobSerializer.Read(SafeTaskJob.ClosureOf(job), Definition));

    /// <summary>The queue that <c>[Queue]</c> names. Null if there is none, or if this build cannot read the captures in it.</summary>
    public string? QueueOf(CaptureText text) => Attributes.Queue is { } template
        ? text.Fill(template, CultureInfo.InvariantCulture, value => value.ToLowerInvariant())
        : null;

    /// <summary>The queue of a new job. Hangfire would object to a bad name only when the job is due, and hold up others.</summary>
    public string? CheckedQueueOf(IJobTask closure, IReadOnlyList<object?> arguments)
    {
        if (QueueOf(new CaptureText(arguments, () => closure)) is not { } queue)
            return null;

        try
        {
            return new EnqueuedState(queue).Queue;
        }
        catch (ArgumentException)
        {
            // Hangfire's own message would quote the captures.
            throw new ArgumentException(
                $"[Queue(\"{Attributes.Queue}\")] gives this job of {Definition.Name} a queue that Hangfire does not accept. "
                + "A name has only lowercase letters, digits, underscores and dashes.",
                nameof(closure));
        }
    }
}
