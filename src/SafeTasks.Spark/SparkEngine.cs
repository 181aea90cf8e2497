using System.Globalization;
using Apache.Arrow;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;
using SafeTasks.Spark;

namespace SafeTasks;

/// <summary>Runs tasks on Apache Spark, over Spark Connect. It uploads the running app once, and executors need only .NET.</summary>
public sealed partial class SparkEngine : SafeTaskEngine
{
    // More than there are tasks after the shuffle, since Spark hashes a bucket's number to choose its task.
    private const int BucketsForEachTask = 8;

    // Workers rely on these. A batch is counted in rows, and one row can be a parcel of 64 KiB.
    private static readonly Dictionary<string, string> SessionSettings = new()
    {
        ["spark.sql.session.timeZone"] = "UTC",
        ["spark.sql.execution.arrow.maxRecordsPerBatch"] = "4096",
        ["spark.sql.execution.arrow.useLargeVarTypes"] = "false",
    };

    private readonly LocalSpark? _local;
    private int? _slots;

    private SparkEngine(SparkEngineOptions options, SparkSession session, LocalSpark? local, int? slots)
        : base(options, "driver", services: null, Environment.ProcessorCount)
    {
        Session = session;
        Uploads = new Uploads(session);
        Settings = new WorkerSettings(options.Serializer, options.ConfigureServices).Encode();
        _local = local;
        _slots = slots;
    }

    internal SparkSession Session { get; }

    internal Uploads Uploads { get; }

    /// <summary>The encoded <see cref="WorkerSettings"/>.</summary>
    internal byte[] Settings { get; }

    internal int Buckets { get; private set; }

    internal override bool HasShuffle => true;

    /// <summary>Connects to a Spark Connect server, and uploads the app.</summary>
    /// <param name="connectionString">As in <c>sc://host:15002/;use_ssl=true;token=…</c>. The default is the variable <c>SPARK_REMOTE</c>.</param>
    /// <param name="options">Later changes to them have no effect.</param>
    /// <param name="cancellationToken">Stops connecting.</param>
    /// <exception cref="SparkException">The server cannot be reached, refuses the token, or runs an untested version.</exception>
    public static Task<SparkEngine> ConnectAsync(
        string? connectionString = null, SparkEngineOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Run(() => OpenAsync(connectionString, options ?? new(), local: null, cancellationToken), cancellationToken);

    /// <summary>Starts a private Spark on loopback. It stops when the engine is disposed, or when this process ends.</summary>
    /// <exception cref="SparkException">There is no Spark or no Java, or Spark does not start.</exception>
    public static Task<SparkEngine> StartLocalAsync(SparkEngineOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Run(() => StartAsync(options ?? new(), cancellationToken), cancellationToken);

    /// <summary>The pairs and the plan that combines them, if Spark is to merge a source's totals.</summary>
    internal static (TaskPlan Combining, RowSource Pairs)? FindShuffle(Job job, RowSource source) =>
        source is ITotalsSource totals && totals.PlanCombining(job) is { StaysOnDriver: false } plan ? (plan, totals.Combined.Source) : null;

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

    internal async ValueTask<int> CountSlotsAsync(CancellationToken cancellationToken)
    {
        // A range has a partition for each core that the cluster has just now.
        const string Query = "SELECT max(spark_partition_id()) + 1 FROM range(100000)";
        if (_slots is null)
        {
            await foreach (var batch in Session.QueryAsync(new() { Sql = new() { Query = Query } }, cancellationToken))
                _slots ??= batch.Length > 0 ? ((Int32Array)batch.Column(0)).GetValue(0) : null;
        }

        return _slots ?? 1;
    }

    private protected override async ValueTask StopAsync()
    {
        await base.StopAsync().ConfigureAwait(false);
        await Session.DisposeAsync().ConfigureAwait(false);
        if (_local is not null)
            await _local.DisposeAsync().ConfigureAwait(false);
    }

    private static async Task<SparkEngine> StartAsync(SparkEngineOptions options, CancellationToken cancellationToken)
    {
        var parallelism = options.Parallelism ?? Environment.ProcessorCount;
        var config = options.Config.AsReadOnly();
        var local = await LocalSpark.StartAsync(options.SparkHome, parallelism, options.MaxAttempts, config, cancellationToken);
        try
        {
            return await OpenAsync(local.ConnectionString, options, local, cancellationToken);
        }
        catch
        {
            await local.DisposeAsync();
            throw;
        }
    }

    private static async Task<SparkEngine> OpenAsync(string? address, SparkEngineOptions options, LocalSpark? local, CancellationToken token)
    {
        var session = await SparkSession.ConnectAsync(address, options.AllowUntestedVersion, token);
        var engine = new SparkEngine(options, session, local, options.Parallelism ?? (local is null ? null : Environment.ProcessorCount));
        try
        {
            var settings = local is null ? SessionSettings.UnionBy(options.Config, setting => setting.Key) : SessionSettings;
            await session.SetConfigAsync(settings.ToDictionary(), token);
            var tasks = await session.GetConfigAsync("spark.sql.shuffle.partitions", token);
            engine.Buckets = BucketsForEachTask * (int.TryParse(tasks, CultureInfo.InvariantCulture, out var count) ? count : 200);
            await using var archive = AppArchive.Create(isForThisMachine: local is not null);
            await engine.Uploads.SendAppAsync(archive, token);
            return engine;
        }
        catch
        {
            await engine.DisposeAsync();
            throw;
        }
    }
}
