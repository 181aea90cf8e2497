using SafeTasks.CompilerServices;

namespace SafeTasks.Jobs;

/// <summary>Lets a queue's worker, which knows only a task's id, make its resources and call it.</summary>
internal interface IJobDefinition
{
    bool HasResult { get; }

    /// <summary>Calls the factories in the caller's execution context, so that a scope that one of them begins reaches the task.</summary>
    ValueTask<TaskWorker> OpenAsync(ITaskClosure closure, ResourceOwner resources);

    /// <summary>Calls the task, and gives its result or null. A lazy sequence is run to its end: see <see cref="LazyResults"/>.</summary>
    ValueTask<object?> CallAsync(TaskWorker worker, bool keepsItems, CancellationToken cancellationToken);

    static async ValueTask<TaskWorker> Widen<TWorker>(ValueTask<TWorker> opening)
        where TWorker : TaskWorker => await opening;
}
