using SafeTasks.CompilerServices;

namespace SafeTasks.Jobs;

/// <summary>Lets a queue's worker, which knows only a task's id, make its resources and call it.</summary>
internal interface IJobDefinition
{
    bool HasResult { get; }

    /// <summary>Calls the factories in the caller's execution context, so that a scope that one of them begins reaches the task.</summary>
    ValueTask<TaskWorker> OpenAsync(ITaskClosure closure, ResourceOwner resources);

    /// <summary>Calls the task, and gives its result or null.</summary>
    ValueTask<object?> CallAsync(TaskWorker worker);

    static async ValueTask<TaskWorker> Widen<TWorker>(ValueTask<TWorker> opening)
        where TWorker : TaskWorker => await opening;
}
