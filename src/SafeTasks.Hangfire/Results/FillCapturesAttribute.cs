using Hangfire.Common;
using Hangfire.Server;

namespace SafeTasks.Hangfire;

/// <summary>Has the filters after it see captures as the task will, so that a parent's result can name a lock.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class FillCapturesAttribute : JobFilterAttribute, IServerFilter
{
    public void OnPerforming(PerformingContext context)
    {
        if (KnownTasks.Of(context.BackgroundJob.Job) is { } task)
            SafeTaskJob.ClosureOf(context.BackgroundJob.Job).Fill = closure => task.Parameters.FillCaptures(closure, context);
    }

    public void OnPerformed(PerformedContext context)
    {
    }
}
