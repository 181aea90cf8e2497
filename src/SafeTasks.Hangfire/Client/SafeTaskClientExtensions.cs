using System.Runtime.CompilerServices;
using Hangfire.States;
using SafeTasks;
using SafeTasks.Hangfire;

namespace Hangfire;

/// <summary>
/// Makes Hangfire jobs of closures. A closure is encoded at the call, which throws <see cref="SafeTaskSerializationException"/>
/// and stores nothing if a value would not arrive unchanged. A <c>queue</c> needs a storage that supports one for each job.
/// </summary>
public static class SafeTaskClientExtensions
{
    /// <summary>Runs the closure as soon as a server is free, and returns the job's id.</summary>
    public static string Enqueue(this IBackgroundJobClient client, IJobTask closure, string? queue = null) =>
        client.Create(closure, new EnqueuedState(), queue);

    /// <summary>Runs the closure after a delay, and returns the job's id.</summary>
    public static string Schedule(this IBackgroundJobClient client, IJobTask closure, TimeSpan delay, string? queue = null) =>
        client.Create(closure, new ScheduledState(delay), queue);

    /// <summary>Runs the closure at a given time, and returns the job's id.</summary>
    public static string Schedule(this IBackgroundJobClient client, IJobTask closure, DateTimeOffset enqueueAt, string? queue = null) =>
        client.Create(closure, new ScheduledState(enqueueAt.UtcDateTime), queue);

    /// <summary>Runs the closure after another job, by default only if that one succeeds, and returns the new job's id.</summary>
    public static string ContinueJobWith(
        this IBackgroundJobClient client,
        string parentId,
        IJobTask closure,
        JobContinuationOptions options = JobContinuationOptions.OnlyOnSucceededState,
        string? queue = null) =>
        client.Create(closure, new AwaitingState(parentId, new EnqueuedState(), options), queue);

    /// <summary>Runs the closure after another job, and returns the new job's id.</summary>
    /// <remarks>C# 12 ignores priorities. Without this overload it could not tell whether <c>default</c> is options or a state.</remarks>
    public static string ContinueJobWith(
        this IBackgroundJobClient client, string parentId, IJobTask closure, JobContinuationOptions options) =>
        client.ContinueJobWith(parentId, closure, options, queue: null);

    /// <summary>Puts the closure's job in <paramref name="nextState"/> after another job, and returns the new job's id.</summary>
    [OverloadResolutionPriority(-1)]
    public static string ContinueJobWith(
        this IBackgroundJobClient client,
        string parentId,
        IJobTask closure,
        IState? nextState,
        JobContinuationOptions options = JobContinuationOptions.OnlyOnSucceededState,
        string? queue = null) =>
        client.Create(closure, new AwaitingState(parentId, nextState ?? new EnqueuedState(), options), queue);

    /// <summary>Runs the closure on a cron schedule, with the same captures each time.</summary>
    public static void AddOrUpdate(
        this IRecurringJobManager manager,
        string recurringJobId,
        IJobTask closure,
        string cronExpression,
        RecurringJobOptions? options = null,
        string? queue = null)
    {
        ArgumentNullException.ThrowIfNull(manager);
        manager.AddOrUpdate(recurringJobId, SafeTaskJob.From(closure, queue), cronExpression, options ?? new RecurringJobOptions());
    }

    /// <summary>Runs the closure on a schedule that is given as a method, such as <c>Cron.Daily</c>.</summary>
    public static void AddOrUpdate(
        this IRecurringJobManager manager,
        string recurringJobId,
        IJobTask closure,
        Func<string> cronExpression,
        RecurringJobOptions? options = null,
        string? queue = null)
    {
        ArgumentNullException.ThrowIfNull(cronExpression);
        manager.AddOrUpdate(recurringJobId, closure, cronExpression(), options, queue);
    }

    /// <summary>Makes the closure's job in any state, and returns its id.</summary>
    public static string Create(this IBackgroundJobClient client, IJobTask closure, IState state, string? queue = null)
    {
        ArgumentNullException.ThrowIfNull(client);
        return client.Create(SafeTaskJob.From(closure, queue), state);
    }
}
