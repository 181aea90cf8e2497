using System.Globalization;
using Apache.Arrow;

namespace SafeTasks.Spark;

/// <summary>A session that is ready for steps: it has the app, and the settings that workers rely on. It owns any private Spark.</summary>
internal sealed class SparkLink : IAsyncDisposable
{
    // Spark hashes a bucket's number to choose its task, so with only one each, many tasks would get none.
    private const int BucketsForEachTask = 8;
    private const int DefaultShuffleTasks = 200;

    // A batch is counted in rows, and one row can be a parcel of 64 KiB.
    private static readonly Dictionary<string, string> SessionSettings = new()
    {
        ["spark.sql.session.timeZone"] = "UTC",
        ["spark.sql.execution.arrow.maxRecordsPerBatch"] = "4096",
        ["spark.sql.execution.arrow.useLargeVarTypes"] = "false",
    };

    private readonly LocalSpark? _local;
    private int? _slots;

    private SparkLink(SparkSession session, LocalSpark? local, int? slots)
    {
        Session = session;
        Uploads = new Uploads(session);
        _local = local;
        _slots = slots;
    }

    public SparkSession Session { get; }

    public Uploads Uploads { get; }

    /// <summary>How many buckets a shuffle has.</summary>
    public int Buckets { get; private set; }

    public static async Task<SparkLink> ConnectAsync(string? address, SparkEngineOptions options, CancellationToken cancellationToken)
    {
        RefuseConflicts(options);
        var session = await SparkSession.ConnectAsync(address, options.AllowUntestedVersion, cancellationToken);
        return await new SparkLink(session, local: null, options.Parallelism).PrepareAsync(options.Config, cancellationToken);
    }

    public static async Task<SparkLink> StartLocalAsync(SparkEngineOptions options, CancellationToken cancellationToken)
    {
        RefuseConflicts(options);
        var slots = options.Parallelism ?? Environment.ProcessorCount;
        var config = options.Config.AsReadOnly();
        var local = await LocalSpark.StartAsync(options.SparkHome, slots, options.MaxAttempts, config, cancellationToken);
        try
        {
            var session = await SparkSession.ConnectAsync(local.ConnectionString, options.AllowUntestedVersion, cancellationToken);
            return await new SparkLink(session, local, slots).PrepareAsync(config: [], cancellationToken);
        }
        catch
        {
            await local.DisposeAsync();
            throw;
        }
    }

    public async ValueTask<int> CountSlotsAsync(CancellationToken cancellationToken)
    {
        // A range has a partition for each core that the cluster has just now.
        const string Query = "SELECT max(part) + 1 FROM (SELECT spark_partition_id() AS part FROM range(100000))";
        if (_slots is null)
        {
            await foreach (var batch in Session.QueryAsync(new() { Sql = new() { Query = Query } }, cancellationToken))
                _slots ??= batch.Length > 0 ? ((Int32Array)batch.Column(0)).GetValue(0) : null;
        }

        return _slots ?? 1;
    }

    public async ValueTask DisposeAsync()
    {
        await Session.DisposeAsync().ConfigureAwait(false);
        if (_local is not null)
            await _local.DisposeAsync().ConfigureAwait(false);
    }

    private static void RefuseConflicts(SparkEngineOptions options)
    {
        foreach (var (key, needed) in SessionSettings.Where(setting => options.Config.ContainsKey(setting.Key)))
        {
            if (options.Config[key] != needed)
                throw new ArgumentException($"SafeTasks needs {key} to be {needed}. Remove it from Config.", nameof(options));
        }
    }

    private async Task<SparkLink> PrepareAsync(IEnumerable<KeyValuePair<string, string>> config, CancellationToken cancellationToken)
    {
        try
        {
            await Session.SetConfigAsync(SessionSettings.UnionBy(config, setting => setting.Key).ToDictionary(), cancellationToken);
            var tasks = await Session.GetConfigAsync("spark.sql.shuffle.partitions", cancellationToken);
            Buckets = BucketsForEachTask * (int.TryParse(tasks, CultureInfo.InvariantCulture, out var count) ? count : DefaultShuffleTasks);
            await using var archive = AppArchive.Create(isForThisMachine: _local is not null);
            await Uploads.SendAppAsync(archive, cancellationToken);
            return this;
        }
        catch
        {
            await DisposeAsync();
            throw;
        }
    }
}
