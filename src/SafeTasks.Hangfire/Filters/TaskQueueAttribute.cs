using Hangfire.Client;
using Hangfire.Common;
using Hangfire.States;

namespace SafeTasks.Hangfire;

/// <summary>
/// Sends a job to the queue that its task's <c>[Queue]</c> names. Any server may be the one to enqueue a scheduled or recurring job, so
/// the name is stored with the job, for a server that does not know the task or cannot read its captures.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TaskQueueAttribute : JobFilterAttribute, IClientFilter, IElectStateFilter
{
    // The methods that all tasks once shared have no argument for the queue.
    private const string Parameter = "SafeTasks.Queue";

    // As late as [Queue] itself, to see the state that the other filters chose.
    public TaskQueueAttribute() => Order = int.MaxValue;

    public void OnCreating(CreatingContext context)
    {
        if (SafeTaskJob.QueueOf(context.Job) is null && KnownTasks.Of(context.Job) is { } task && QueueOf(task, context.Job) is { } queue)
            context.SetJobParameter(Parameter, queue);
    }

    public void OnCreated(CreatedContext context)
    {
    }

    public void OnStateElection(ElectStateContext context)
    {
        if (context.CandidateState is not EnqueuedState state)
            return;

        var job = context.BackgroundJob.Job;
        var task = KnownTasks.Of(job);
        if (task is { Attributes.Queue: null })
            return;

        var queue = QueueOf(task, job) ?? SafeTaskJob.QueueOf(job) ?? context.GetJobParameter<string?>(Parameter, allowStale: true);
        if (queue is not null)
            state.Queue = queue;
    }

    private static string? QueueOf(KnownTask? task, Job job) => task?.QueueOf(task.TextOf(job));
}
