using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

public sealed class ClusterTests : InProcessCluster
{
    [Fact]
    public async Task A_silo_that_joins_during_a_job_gets_partitions()
    {
        await StartWorkerAsync("first");
        await using var engine = await ConnectAsync();
        var (joined, started) = (false, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        var log = new ProgressLog(progress =>
        {
            started.TrySetResult();
            joined |= progress.Worker == "second";
        });
        var sent = 0;

        var job = engine.Parallelize(RowsUntilJoined()).Map(new Basics.AddClosure(1)).WithProgress(log).CollectAsync();
        await started.Task;
        await StartWorkerAsync("second");

        Assert.Equal(await job, Enumerable.Range(1, sent));
        Assert.Contains("second", log.Workers);

        async IAsyncEnumerable<int> RowsUntilJoined()
        {
            for (; !joined && sent < 2000; await Task.Delay(50))
                yield return sent++;
        }
    }

    [Fact]
    public async Task A_silo_that_shuts_down_disposes_its_resources_and_its_partitions_run_elsewhere()
    {
        await StartWorkerAsync("stays");
        var leaves = await StartWorkerAsync("leaves", configure: worker => worker.DrainTimeout = TimeSpan.Zero);
        await using var engine = await ConnectAsync(new() { MaxAttempts = 1 });
        await ProcessCluster.WaitForWorkersAsync(engine, 2);
        for (var jobs = 0; Probe.Count("open shared") < 2 && jobs < 100; jobs++)
            await engine.Parallelize(new int[4], 4).Map(new Resources.UseSharedClosure("shared")).CountAsync();

        var log = new ProgressLog();

        var job = engine.Parallelize([0, 1, 2, 3], 4).Map(new LabTasks.SquareClosure("leaves", 0)).WithProgress(log).CollectAsync();
        await Probe.UntilAsync(() => log.Workers.Count > 0);
        await leaves.StopAsync();

        Assert.Equal([0, 1, 4, 9], await job);
        Assert.Equal(["stays"], log.Workers);
        Assert.Equal(1, Probe.Count("close shared"));
    }

    [Fact]
    public async Task Silos_that_are_not_workers_are_passed_over_and_can_be_gateways_or_drivers()
    {
        var plain = await StartSiloAsync("plain", silo => silo.AddSafeTasksEngine());
        await using var impatient = await ConnectAsync(new() { WorkerTimeout = TimeSpan.FromSeconds(2) });
        var error = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => impatient.RunAsync(new Basics.AnswerClosure(1)));
        Assert.Contains("No worker for SafeTasks.Behaviour.Basics.Answer was in reach for 2 s", error.Message);

        await using var outside = await ConnectAsync();
        var waiting = outside.RunAsync(new Basics.AnswerClosure(21));
        await StartWorkerAsync("worker");

        Assert.Equal(42, await waiting);
        Assert.Equal(42, await plain.Services.GetRequiredService<SafeTaskEngine>().RunAsync(new Basics.AnswerClosure(21)));
    }

    [Fact]
    public async Task A_full_cache_frees_a_broadcast_after_its_job_and_never_during_it()
    {
        await StartWorkerAsync("small", configure: worker => worker.BroadcastCacheBytes = 100_000);
        await using var engine = await ConnectAsync();
        var rows = engine.Parallelize(new int[8], 8).Map(new Resources.ReadSharedClosure(Broadcast.Of(new double[100_000])));
        using var metrics = new MetricTotals();

        await rows.CountAsync();
        var once = metrics.Sum("safetasks.driver.io", "broadcast");
        Assert.InRange(once, 800_000, 800_100);

        // The worker hears of a job's end just after the caller does.
        for (var jobs = 0; metrics.Sum("safetasks.driver.io", "broadcast") == once; await rows.CountAsync())
        {
            Assert.InRange(++jobs, 1, 100);
            await Task.Delay(100);
        }
    }

    [Fact]
    public async Task A_broadcast_larger_than_the_cache_evicts_no_other()
    {
        await StartWorkerAsync("small", configure: worker => worker.BroadcastCacheBytes = 100_000);
        await using var engine = await ConnectAsync();
        var small = engine.Parallelize([0]).Map(new Resources.ReadSharedClosure(Broadcast.Of(new double[1000])));
        var large = engine.Parallelize([0]).Map(new Resources.ReadSharedClosure(Broadcast.Of(new double[100_000])));
        using var metrics = new MetricTotals();

        foreach (var rows in new[] { small, large, small })
        {
            await rows.CountAsync();

            // The worker hears of a job's end just after the caller does.
            await Task.Delay(300);
        }

        Assert.InRange(metrics.Sum("safetasks.driver.io", "broadcast"), 808_000, 808_100);
    }

    [Fact]
    public async Task A_worker_keeps_128_unused_resources_by_default()
    {
        await StartWorkerAsync("only");
        await using var engine = await ConnectAsync();

        for (var tenant = 0; tenant < 140; tenant++)
            await engine.RunAsync(new Limits.UseTenantClosure(Tenant: $"{tenant}", Waits: false));

        Assert.Equal((140, 12), (Probe.Count("open tenant"), Probe.Count("close tenant")));
    }

    [Fact]
    public async Task A_workers_own_limits_refuse_a_job_before_any_work()
    {
        await StartWorkerAsync("careful", configure: worker => worker.Serializer = new() { MaxBroadcastBytes = 1000 });
        await using var engine = await ConnectAsync();
        var rows = engine.Parallelize([0]).Map(new Resources.ReadSharedClosure(Broadcast.Of(new double[1000])));

        var error = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => rows.CountAsync());
        Assert.Contains("limit of 1000 bytes on worker careful", error.Message);
    }

    [Fact]
    public async Task Calls_whose_replies_are_lost_are_repeated_without_losing_or_doubling_anything()
    {
        await StartWorkerAsync("only");
        var calls = 0;
        await using var engine = await ConnectAsync(configure: client => client.AddOutgoingGrainCallFilter(async call =>
        {
            await call.Invoke();
            if (call.TargetId.Type.ToString() == "safetasks-worker" && Interlocked.Increment(ref calls) % 3 == 0)
                throw new IOException("The reply was lost.");
        }));
        var (rows, log) = (Enumerable.Range(0, 500_000), new ProgressLog());

        var job = engine.Parallelize(rows, 2).Map(new Basics.LookUpClosure([.. rows.Reverse()])).WithProgress(log).CollectAsync();

        Assert.True((await job).SequenceEqual(rows.Reverse()));
        Assert.Equal(0, log.Retries);
        Assert.InRange(calls, 20, int.MaxValue);
    }
}
