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
        Create(client, closure, queue, new EnqueuedState());

    /// <summary>Runs the closure after a delay, and returns the job's id.</summary>
    public static string Schedule(this IBackgroundJobClient client, IJobTask closure, TimeSpan delay, string? queue = null) =>
        Create(client, closure, queue, new ScheduledState(delay));

    /// <summary>Runs the closure at a given time, and returns the job's id.</summary>
    public static string Schedule(this IBackgroundJobClient client, IJobTask closure, DateTimeOffset enqueueAt, string? queue = null) =>
        Create(client, closure, queue, new ScheduledState(enqueueAt.UtcDateTime));

    /// <summary>Runs the closure after another job, by default only if that one succeeds, and returns the new job's id.</summary>
    public static string ContinueJobWith(
        this IBackgroundJobClient client,
        string parentId,
        IJobTask closure,
        JobContinuationOptions options = JobContinuationOptions.OnlyOnSucceededState,
        string? queue = null) =>
        Create(client, closure, queue, new AwaitingState(parentId, new EnqueuedState(), options));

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

    private static string Create(IBackgroundJobClient client, IJobTask closure, string? queue, IState state)
    {
        ArgumentNullException.ThrowIfNull(client);
        return client.Create(SafeTaskJob.From(closure, queue), state);
    }
}
