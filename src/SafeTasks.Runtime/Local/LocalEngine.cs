using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>The embedded engine. It runs tasks on threads of this process and needs no set-up.</summary>
public sealed class LocalEngine : SafeTaskEngine
{
    private readonly bool _strict;

    /// <summary>Makes an engine that uses every core.</summary>
    public LocalEngine()
        : this(new LocalEngineOptions())
    {
    }

    /// <summary>Makes an engine with the given options. Later changes to them have no effect.</summary>
    public LocalEngine(LocalEngineOptions options)
        : base(options ?? throw new ArgumentNullException(nameof(options)), "local", options.Services, options.Parallelism)
    {
        _strict = options.Strict;
        Driver.SharedResources.MaxIdle = options.MaxIdleWorkerResources;
    }

    internal override ValueTask<IPlanExecutor> StartAsync(Job job, TaskPlan plan) => new(StartOnDriver(plan, throughBytes: _strict));

    internal override IPlanExecutor StartOnDriver(TaskPlan plan, bool throughBytes) =>
        new InProcessExecutor(Driver, DriverSlots, plan, throughBytes) { ChecksBroadcasts = _strict };
}
