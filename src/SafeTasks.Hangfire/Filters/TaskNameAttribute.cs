using Hangfire;
using Hangfire.Common;
using Hangfire.Dashboard;

namespace SafeTasks.Hangfire;

/// <summary>Has the dashboard list a job under its task's name, or under its id in a process that does not know the task.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class TaskNameAttribute(string displayName) : JobDisplayNameAttribute(displayName)
{
    public override string Format(DashboardContext context, Job job) =>
        KnownTasks.Of(job) is { } task ? task.Name.Of(job, context, task.TextOf(job)) : job.GetTaskId() ?? DisplayName;
}
