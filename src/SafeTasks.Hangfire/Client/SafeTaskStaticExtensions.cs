using System.Diagnostics.CodeAnalysis;
using SafeTasks;

namespace Hangfire;

/// <summary>Lets the static <see cref="BackgroundJob"/> and <see cref="RecurringJob"/> take closures, from C# 14 on.</summary>
[SuppressMessage("Naming", "CA1708:Identifiers should differ by more than case", Justification = "Extension blocks have no names.")]
public static class SafeTaskStaticExtensions
{
    extension(BackgroundJob)
    {
        /// <summary>Runs the closure as soon as a server is free, and returns the job's id.</summary>
        public static string Enqueue(IJobTask closure, string? queue = null) => new BackgroundJobClient().Enqueue(closure, queue);

        /// <summary>Runs the closure after a delay, and returns the job's id.</summary>
        public static string Schedule(IJobTask closure, TimeSpan delay, string? queue = null) =>
            new BackgroundJobClient().Schedule(closure, delay, queue);

        /// <summary>Runs the closure at a given time, and returns the job's id.</summary>
        public static string Schedule(IJobTask closure, DateTimeOffset enqueueAt, string? queue = null) =>
            new BackgroundJobClient().Schedule(closure, enqueueAt, queue);

        /// <summary>Runs the closure after another job, by default only if that one succeeds, and returns the new job's id.</summary>
        public static string ContinueJobWith(
            string parentId,
            IJobTask closure,
            JobContinuationOptions options = JobContinuationOptions.OnlyOnSucceededState,
            string? queue = null) =>
            new BackgroundJobClient().ContinueJobWith(parentId, closure, options, queue);
    }

    extension(RecurringJob)
    {
        /// <summary>Runs the closure on a cron schedule, with the same captures each time.</summary>
        public static void AddOrUpdate(
            string recurringJobId, IJobTask closure, string cronExpression, RecurringJobOptions? options = null, string? queue = null) =>
            new RecurringJobManager().AddOrUpdate(recurringJobId, closure, cronExpression, options, queue);

        /// <summary>Runs the closure on a schedule that is given as a method, such as <c>Cron.Daily</c>.</summary>
        public static void AddOrUpdate(
            string recurringJobId,
            IJobTask closure,
            Func<string> cronExpression,
            RecurringJobOptions? options = null,
            string? queue = null) =>
            new RecurringJobManager().AddOrUpdate(recurringJobId, closure, cronExpression, options, queue);
    }
}
