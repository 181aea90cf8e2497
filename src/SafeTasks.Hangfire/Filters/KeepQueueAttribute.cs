using Hangfire.Client;
using Hangfire.Common;
using Hangfire.States;

namespace SafeTasks.Hangfire;

/// <summary>
/// Records a task's <c>[Queue]</c> with its job. Any server may be the one to enqueue a scheduled job, and one that is too old to know
/// the task would otherwise send it to the default queue.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class KeepQueueAttribute : JobFilterAttribute, IClientFilter, IElectStateFilter
{
    private const string Parameter = "SafeTasks.Queue";

    // As late as [Queue] itself, to see the state that the other filters chose.
    public KeepQueueAttribute() => Order = int.MaxValue;

    public void OnCreating(CreatingContext context)
    {
        if (KnownTasks.Of(context.Job) is { } task && task.TryGetQueue(context.Job, out var queue) && queue is not null)
            context.SetJobParameter(Parameter, queue);
    }

    public void OnCreated(CreatedContext context)
    {
    }

    public void OnStateElection(ElectStateContext context)
    {
        if (context.CandidateState is EnqueuedState state
            && !KnowsQueue(context.BackgroundJob.Job)
            && context.GetJobParameter<string?>(Parameter, allowStale: true) is { } queue)
        {
            state.Queue = queue;
        }
    }

    private static bool KnowsQueue(Job job) =>
        KnownTasks.Of(job) is { } task && (!task.TryGetQueue(job, out var queue) || queue is not null);
}
