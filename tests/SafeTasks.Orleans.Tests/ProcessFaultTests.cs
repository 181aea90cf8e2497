using System.Diagnostics;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Workers and drivers as processes of their own, killed and frozen in mid-job.</summary>
[Collection(nameof(ProcessFaultTests)), CollectionDefinition(nameof(ProcessFaultTests), DisableParallelization = true)]
public sealed class ProcessFaultTests : IDisposable
{
    private const int Rows = 1_600_000;

    private readonly ProcessCluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task A_killed_workers_partitions_run_elsewhere_and_count_once()
    {
        await _cluster.StartWorkerAsync("survivor");
        var victim = await _cluster.StartWorkerAsync("victim");
        await AssertSurvivesAsync(victim, victim.Kill, async squares => await squares.CollectAsync());
    }

    [Fact]
    public async Task A_worker_that_is_killed_while_it_writes_leaves_no_partial_part()
    {
        using var folder = new Behaviour.TempFolder();
        await _cluster.StartWorkerAsync("survivor");
        var victim = await _cluster.StartWorkerAsync("victim");

        await AssertSurvivesAsync(victim, victim.Kill, async squares =>
        {
            await squares.Map(new LabTasks.PrintClosure()).WriteLinesAsync(folder.Path);
            return Directory.GetFiles(folder.Path).Order(StringComparer.Ordinal).SelectMany(File.ReadLines).Select(long.Parse);
        });

        Assert.Single(Directory.GetFileSystemEntries(folder[".safetasks"]));
    }

    [RedisFact]
    public async Task A_stream_survives_the_death_of_the_first_silo()
    {
        await _cluster.StartRedisAsync();
        var victim = await _cluster.StartWorkerAsync("victim");
        await _cluster.StartWorkerAsync("survivor");
        await AssertSurvivesAsync(victim, victim.Kill, async squares => await squares.ToAsyncEnumerable().ToListAsync());
    }

    [RedisFact]
    public async Task A_stream_survives_a_frozen_worker_that_is_also_a_gateway()
    {
        await _cluster.StartRedisAsync();
        var victim = await _cluster.StartWorkerAsync("victim");
        await _cluster.StartWorkerAsync("survivor");
        await AssertSurvivesAsync(victim, victim.Freeze, async squares => await squares.ToAsyncEnumerable().ToListAsync());
    }

    [RedisFact]
    public async Task A_job_survives_the_freezing_of_the_only_silo_that_the_client_knew_at_its_start()
    {
        await _cluster.StartRedisAsync();
        var victim = await _cluster.StartWorkerAsync("victim");
        var engine = await _cluster.ConnectAsync(options => options.WorkerTimeout = TimeSpan.FromSeconds(15));
        var job = engine.Parallelize([3]).Map(new LabTasks.SquareClosure("victim", StallAfterRows: 0)).CollectAsync();
        await victim.WaitForAsync("stalled");
        await _cluster.StartWorkerAsync("survivor");

        victim.Freeze();

        Assert.Equal([9], await job);
    }

    [RedisFact]
    public async Task A_row_that_crashes_its_process_takes_down_two_workers_and_fails_only_its_own_job()
    {
        await _cluster.StartRedisAsync();
        var workers = await Task.WhenAll(Enumerable.Range(0, 3).Select(i => _cluster.StartWorkerAsync($"w{i}")));
        var engine = await _cluster.ConnectAsync();
        var other = await _cluster.ConnectAsync(options => options.MaxAttempts = 1);
        await ProcessCluster.WaitForWorkersAsync(engine, workers.Length);
        var numbers = Enumerable.Range(0, 18);

        var innocent = other.Parallelize(numbers, 18).Map(new LabTasks.CrashClosure(At: -1)).CollectAsync();
        var guilty = engine.Parallelize(numbers.Take(8), 8).Map(new LabTasks.CrashClosure(At: 4)).CollectAsync();

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => guilty);
        Assert.Equal(4, error.PartitionIndex);
        Assert.Contains("has taken down 2 workers", error.Message);
        Assert.Equal(numbers, await innocent);
        Assert.Single(workers, worker => !worker.HasExited);
    }

    [Fact]
    public async Task A_worker_cleans_up_after_a_killed_driver_and_a_driver_reports_a_cluster_that_is_gone()
    {
        var worker = await _cluster.StartWorkerAsync("only");
        var driver = _cluster.StartStalledDriver();
        await worker.WaitForAsync("stalled");
        driver.Kill();
        await worker.WaitForAsync("close");

        var engine = await _cluster.ConnectAsync(options => options.WorkerTimeout = TimeSpan.FromSeconds(3));
        var job = engine.Parallelize([1]).Map(new LabTasks.SquareClosure("only", 0)).CountAsync();
        await Behaviour.Probe.UntilAsync(() => job.IsCompleted || worker.Lines.Count(line => line == "stalled") > 1);
        worker.Kill();

        var error = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => job);
        Assert.Contains("was in reach for 3 s", error.Message);
    }

    [Fact]
    public async Task A_worker_in_another_time_zone_and_culture_gives_the_same_results_joins_the_trace_and_is_warned_of()
    {
        var worker = await _cluster.StartWorkerAsync(
            "abroad", new Dictionary<string, string> { ["TZ"] = "Pacific/Chatham", ["LC_ALL"] = "tr_TR.UTF-8" });
        if (OperatingSystem.IsLinux())
            Assert.Equal("ready tr-TR Pacific/Chatham", await worker.WaitForAsync("ready"));

        var logs = new LogRecorder();
        var engine = await _cluster.ConnectAsync(logs: logs);
        var time = new DateTime(2024, 3, 31, 2, 30, 0, DateTimeKind.Local);
        var sent = new Moment(time, DateTime.SpecifyKind(time, DateTimeKind.Utc), new(2024, 1, 2, 3, 4, 5, TimeSpan.FromHours(-7)), "i");
        using var caller = new Activity("caller").Start();

        var got = Assert.Single(await engine.Parallelize([sent]).Map(new LabTasks.StampClosure()).CollectAsync());

        Assert.Equal(sent with { Text = "1.5 03/31/2024 I" }, got);
        Assert.Equal((DateTimeKind.Local, DateTimeKind.Utc, sent.Offset.Offset), (got.Local.Kind, got.Utc.Kind, got.Offset.Offset));
        await worker.WaitForAsync($"span {caller.TraceId} {caller.SpanId}");

        await engine.Parallelize(new int[4], 4).Map(new LabTasks.PauseClosure()).CountAsync();
        if (OperatingSystem.IsLinux())
            Assert.Contains("Worker abroad is in the time zone Pacific/Chatham", Assert.Single(logs.Find("time zone")));
    }

    [Fact]
    public async Task A_silo_with_busy_tasks_keeps_answering_and_is_not_declared_dead()
    {
        // Tasks that ran on this thread pool would take all of it, and leave none for Orleans to answer calls and probes on.
        var smallPool = new Dictionary<string, string>
        {
            ["DOTNET_ThreadPool_ForceMinWorkerThreads"] = "2",
            ["DOTNET_ThreadPool_ForceMaxWorkerThreads"] = "2",
        };
        await _cluster.StartSpectatorAsync();
        await _cluster.StartWorkerAsync("busy", smallPool);
        var patient = await _cluster.ConnectAsync();
        await ProcessCluster.WaitForWorkersAsync(patient, 1);
        var engine = await _cluster.ConnectAsync(options => options.WorkerTimeout = TimeSpan.FromSeconds(6));
        var log = new ProgressLog();

        var rows = engine.Parallelize([1, 2], 2).Map(new LabTasks.SpinClosure(TimeSpan.FromSeconds(24))).WithProgress(log);

        Assert.Equal([1, 2], await rows.CollectAsync());
        Assert.Equal(0, log.Retries);
    }

    private async Task AssertSurvivesAsync(ChildProcess victim, Action harm, Func<Dataset<long>, Task<IEnumerable<long>>> read)
    {
        // With one attempt for the task, only a retry that is put down to the worker can save the job.
        var engine = await _cluster.ConnectAsync(options => options.MaxAttempts = 1);
        await ProcessCluster.WaitForWorkersAsync(engine, 2);
        var (counters, log) = (new TaskCounters(), new ProgressLog());

        var job = read(engine.Parallelize(Enumerable.Range(0, Rows), 8)
            .Map(new LabTasks.SquareClosure("victim", StallAfterRows: 150_000)).WithCounters(counters).WithProgress(log));
        await victim.WaitForAsync("stalled");
        harm();

        Assert.True((await job).SequenceEqual(Enumerable.Range(0, Rows).Select(x => (long)x * x)));
        Assert.Equal(Rows, counters["rows"]);
        Assert.NotEqual(0, log.Retries);
    }
}

/// <summary>Skipped where there is no redis-server, unless servers are required, as they are in CI.</summary>
public sealed class RedisFactAttribute : FactAttribute
{
    public RedisFactAttribute()
    {
        if (!ProcessCluster.HasRedis && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("SAFETASKS_REQUIRE_SERVERS")))
            Skip = "redis-server is not on PATH.";
    }
}
