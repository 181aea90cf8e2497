using System.Runtime.CompilerServices;
using SafeTasks.Cluster;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Runs tasks on the silos of an Orleans cluster that called <c>AddSafeTasksWorker</c>.</summary>
public sealed class OrleansEngine : SafeTaskEngine
{
    private readonly ConditionalWeakTable<Job, JobBuilds> _builds = [];
    private readonly ConditionalWeakTable<Job, WorkerHealth> _health = [];
    private readonly ClusterDriver _cluster;
    private readonly bool _allowMixedBuilds;

    /// <summary>Makes an engine with the default options. Disposing it leaves the client running.</summary>
    public OrleansEngine(IClusterClient client)
        : this(client, new OrleansEngineOptions())
    {
    }

    /// <summary>Makes an engine with the given options. Later changes to them have no effect.</summary>
    public OrleansEngine(IClusterClient client, OrleansEngineOptions options)
        : base(
            options ?? throw new ArgumentNullException(nameof(options)),
            "driver",
            (client ?? throw new ArgumentNullException(nameof(client))).ServiceProvider,
            Environment.ProcessorCount)
    {
        _cluster = new ClusterDriver(client, options, Driver.Logger);
        _allowMixedBuilds = options.AllowMixedBuilds;
    }

    internal override ValueTask<IPlanExecutor> StartAsync(Job job, TaskPlan plan)
    {
        if (!plan.StaysOnDriver)
        {
            var filter = new WorkerFilter(plan, BuildsOf(job));
            return ClusterExecutor.StartAsync(plan, _cluster, filter, _health.GetOrCreateValue(job), job.CancellationToken);
        }

        return plan.Stages.FirstOrDefault(stage => !TryPinOwnBuild(job, stage.Task)) is { } mixed
            ? throw new SafeTaskNoWorkerException(
                $"Task {mixed.Task.Id} must run on the driver, since no task comes before its ReduceByKey, but the workers have another " +
                "build of its assembly. Deploy one build, put a Map before the ReduceByKey, or set AllowMixedBuilds.")
            : new(StartOnDriver(plan, throughBytes: false));
    }

    // Resources are made on workers, which may be the only machines that can reach what they connect to.
    internal override bool MayMergeOnDriver(Job job, TaskDefinition task) => !task.HasResources && TryPinOwnBuild(job, task);

    private bool TryPinOwnBuild(Job job, TaskDefinition task) => BuildsOf(job)?.TryPin(task, TaskVersion.Of(task).Build) ?? true;

    private JobBuilds? BuildsOf(Job job) => _allowMixedBuilds ? null : _builds.GetValue(job, _ => new JobBuilds());
}
