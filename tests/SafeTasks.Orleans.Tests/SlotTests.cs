using System.Diagnostics.Metrics;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Workers with one slot each, which a task can hold for good.</summary>
public sealed class SlotTests : InProcessCluster
{
    [Fact]
    public async Task Jobs_go_around_a_worker_that_another_driver_or_a_cancelled_task_is_holding()
    {
        await using var engine = await StartAsync(workers: 2);
        await using var other = await ConnectAsync(new() { WorkerTimeout = TimeSpan.FromSeconds(8) });
        using var metrics = new StuckCount();
        using var cancellation = new CancellationTokenSource();
        var hung = other.RunAsync(new Trouble.BlockClosure(), cancellation.Token);
        await Probe.UntilAsync(() => Probe.Count("blocked") == 1);

        await AssertAvoidsAsync(engine);
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => hung);
        await AssertAvoidsAsync(other);

        Assert.Contains("Trouble.Block", Assert.Single(Logs.Find("after it was cancelled")));
        Assert.InRange(metrics.Total, 1, long.MaxValue);
        Probe.Record("go");
        await ProcessCluster.WaitForWorkersAsync(engine, 2);
    }

    [Fact]
    public async Task Drivers_take_turns_on_a_full_cluster()
    {
        await using var engine = await StartAsync(workers: 1);
        await using var other = await ConnectAsync();
        using var cancellation = new CancellationTokenSource();
        var log = new ProgressLog();
        var endless = engine.Parallelize(new int[50_000], 50_000).Map(new LabTasks.PauseClosure()).WithProgress(log);
        var running = endless.CountAsync(cancellation.Token);
        await Probe.UntilAsync(() => log.Workers.Count > 0);

        Assert.Equal("w0", await other.RunAsync(new Trouble.WhereClosure()).WaitAsync(Limit));
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
    }

    [Fact]
    public async Task A_task_that_outlives_its_timeout_takes_two_slots_at_most_and_a_cluster_with_none_left_says_so()
    {
        await using var engine = await StartAsync(workers: 2);
        await using var timed = await ConnectAsync(new() { AttemptTimeout = TimeSpan.FromSeconds(1), MaxAttempts = 10 });
        await using var impatient = await ConnectAsync(new() { WorkerTimeout = TimeSpan.FromSeconds(5) });

        var failed = await Assert.ThrowsAsync<SafeTaskFailedException>(() => timed.RunAsync(new Trouble.BlockClosure()));
        Assert.Equal(typeof(TimeoutException).FullName, failed.ExceptionType);
        Assert.Contains("still holds 2 of the cluster's slots", failed.Message);

        var refused = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => impatient.RunAsync(new Trouble.WhereClosure()));
        Assert.Contains("has every slot held by a task that outlived its cancellation", refused.Message);
    }

    private async Task<OrleansEngine> StartAsync(int workers)
    {
        for (var i = 0; i < workers; i++)
            await StartWorkerAsync($"w{i}", configure: worker => worker.Parallelism = 1);

        var engine = await ConnectAsync();
        await ProcessCluster.WaitForWorkersAsync(engine, workers);
        return engine;
    }

    private async Task AssertAvoidsAsync(SafeTaskEngine engine)
    {
        for (var job = 0; job < 12; job++)
            Assert.Equal(0, Probe.Count($"blocked {await engine.RunAsync(new Trouble.WhereClosure()).WaitAsync(Limit)}"));
    }

    private sealed class StuckCount : IDisposable
    {
        private readonly MeterListener _listener = new();
        private long _total;

        public StuckCount()
        {
            _listener.InstrumentPublished = (instrument, listener) =>
            {
                if (instrument.Name == "safetasks.attempt.stuck")
                    listener.EnableMeasurementEvents(instrument);
            };
            _listener.SetMeasurementEventCallback<long>((_, value, _, _) => Interlocked.Add(ref _total, value));
            _listener.Start();
        }

        public long Total => Interlocked.Read(ref _total);

        public void Dispose() => _listener.Dispose();
    }
}
