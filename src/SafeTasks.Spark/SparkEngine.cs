using SafeTasks.Engine;
using SafeTasks.Engine.Remote;
using SafeTasks.Spark;

namespace SafeTasks;

/// <summary>Runs tasks on Apache Spark, over Spark Connect. It uploads the running app once, and executors need only .NET.</summary>
public sealed partial class SparkEngine : SafeTaskEngine
{
    private readonly bool _ownsLink;

    internal SparkEngine(SparkEngineOptions options, SparkLink link, bool ownsLink)
        : base(options, "driver", services: null, Environment.ProcessorCount)
    {
        Link = link;
        Settings = new WorkerSettings(options.Serializer, options.ConfigureServices).Encode();
        _ownsLink = ownsLink;
    }

    internal SparkLink Link { get; }

    internal SparkSession Session => Link.Session;

    /// <summary>The encoded <see cref="WorkerSettings"/>.</summary>
    internal byte[] Settings { get; }

    internal override bool HasShuffle => true;

    /// <summary>Connects to a Spark Connect server, and uploads the app.</summary>
    /// <param name="connectionString">As in <c>sc://host:15002/;token=…</c>. The default is the variable <c>SPARK_REMOTE</c>.</param>
    /// <param name="options">Changes to them once the engine is made have no effect.</param>
    /// <param name="cancellationToken">Stops connecting.</param>
    /// <exception cref="SparkException">The server cannot be reached, refuses the token, or runs an untested version.</exception>
    public static Task<SparkEngine> ConnectAsync(
        string? connectionString = null, SparkEngineOptions? options = null, CancellationToken cancellationToken = default) =>
        OpenAsync(options ?? new(), chosen => SparkLink.ConnectAsync(connectionString, chosen, cancellationToken));

    /// <summary>Starts a private Spark on loopback. It stops when the engine is disposed, or when this process ends.</summary>
    /// <exception cref="SparkException">There is no Spark or no Java, or Spark does not start.</exception>
    public static Task<SparkEngine> StartLocalAsync(SparkEngineOptions? options = null, CancellationToken cancellationToken = default) =>
        OpenAsync(options ?? new(), chosen => SparkLink.StartLocalAsync(chosen, cancellationToken));

    /// <summary>The pairs and the plan that combines them, if Spark is to merge a source's totals.</summary>
    internal static (TaskPlan Combining, RowSource Pairs)? FindShuffle(Job job, RowSource source) =>
        source is ITotalsSource totals && totals.PlanCombining(job) is { StaysOnDriver: false } plan
            ? (plan, totals.Combined.Source)
            : null;

    internal override ValueTask<IPlanRun<T>> StartRunAsync<T>(Job job, TaskPlan plan, RowSource source, OutputUse use)
    {
        // Totals that no task follows leave Spark as they entered the shuffle.
        if (plan.Stages.Count == 0 && FindShuffle(job, source) is var (combining, _))
            plan = plan with { StaysOnDriver = false, Output = plan.ReturnsRows ? combining.Output : null };

        return plan.StaysOnDriver
            ? base.StartRunAsync<T>(job, plan, source, use)
            : new(new SparkRun<T>(new SparkJob(this, job), plan, source, use));
    }

    internal override ValueTask<IPlanExecutor> StartAsync(Job job, TaskPlan plan) => new(StartOnDriver(plan, throughBytes: false));

    // Resources are made on executors, which may be the only machines that can reach what they connect to.
    internal override bool MayMergeOnDriver(Job job, TaskDefinition task) => !task.HasResources;

    private protected override async ValueTask StopAsync()
    {
        await base.StopAsync().ConfigureAwait(false);
        if (_ownsLink)
            await Link.DisposeAsync().ConfigureAwait(false);
    }

    private static Task<SparkEngine> OpenAsync(SparkEngineOptions options, Func<SparkEngineOptions, Task<SparkLink>> link) =>
        Task.Run(async () => new SparkEngine(options, await link(options), ownsLink: true));
}
