using SafeTasks.Engine;

namespace SafeTasks.Jobs;

/// <summary>What a queue gives one job in place of the worker's own services, or beside them.</summary>
internal class JobScope(IServiceProvider? services)
{
    /// <summary>The DI scope that the queue opened and will dispose, or null for the worker to open one.</summary>
    public IServiceProvider? Services { get; } = services;

    /// <summary>Whether the task runs under the culture that the queue set.</summary>
    public bool KeepsCulture { get; init; }

    /// <summary>Whether the queue has a use for the task's result.</summary>
    public virtual bool UsesResult => false;

    /// <summary>Whether the queue tells the job's own failure from a refusal or a cancellation by the exception's type alone.</summary>
    public bool JudgesByType { get; init; }

    /// <summary>One of the queue's own objects, which comes before any service.</summary>
    public virtual object? Supply(Type type) => null;

    /// <summary>The last resort for a required resource that is no service.</summary>
    public virtual object? Construct(Type type, TaskDefinition task, ResourceLifetime lifetime) => null;
}
