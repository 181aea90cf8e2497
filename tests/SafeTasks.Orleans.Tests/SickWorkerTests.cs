using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

public sealed class SickWorkerTests(SickWorkerTests.ThreeWorkers cluster) : IClassFixture<SickWorkerTests.ThreeWorkers>
{
    [Fact]
    public async Task Jobs_succeed_on_the_one_healthy_worker_and_stop_using_the_others()
    {
        await using var engine = await cluster.ConnectAsync(new() { RetryDelay = TimeSpan.Zero });
        var numbers = Enumerable.Range(0, 100);
        for (var job = 0; job < 3; job++)
        {
            cluster.Probe.Reset();

            Assert.Equal(numbers, await engine.Parallelize(numbers, 100).Map(new Trouble.FailOnClosure("sick")).CollectAsync());
            Assert.InRange(cluster.Probe.Count("failed"), 1, 40);
        }

        Assert.NotEmpty(cluster.Logs.Find("keeps failing"));
    }

    [Fact]
    public async Task Each_retry_goes_to_a_worker_that_has_not_failed_the_partition()
    {
        await using var engine = await cluster.ConnectAsync(new() { MaxAttempts = 3, RetryDelay = TimeSpan.Zero });
        await ProcessCluster.WaitForWorkersAsync(engine, 3);
        var failing = engine.Parallelize([0]).Map(new Trouble.FailOnClosure(""));
        for (var job = 0; job < 10; job++)
        {
            cluster.Probe.Reset();

            await Assert.ThrowsAsync<SafeTaskFailedException>(() => failing.CountAsync());
            Assert.Equal(["failed healthy", "failed sick-1", "failed sick-2"], cluster.Probe.Events.Order());
        }
    }

    [Fact]
    public async Task Workers_that_all_fail_are_still_used()
    {
        await using var engine = await cluster.ConnectAsync(new() { RetryDelay = TimeSpan.Zero });
        var rows = engine.Parallelize(new int[40], 40).Map(new Behaviour.Faults.FailFirstClosure(At: 0));

        Assert.Equal(40, await rows.CountAsync());
    }

    public sealed class ThreeWorkers : InProcessCluster
    {
        public override async Task InitializeAsync()
        {
            foreach (var name in new[] { "healthy", "sick-1", "sick-2" })
                await StartWorkerAsync(name);

            await using var engine = await ConnectAsync();
            await ProcessCluster.WaitForWorkersAsync(engine, 3);
        }
    }
}
