using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>One silo has the lab's tasks, and one has this assembly's tasks with the same ids: a later build.</summary>
public sealed class VersionSkewTests(VersionSkewTests.TwoBuilds cluster) : IClassFixture<VersionSkewTests.TwoBuilds>
{
    [Fact]
    public async Task Work_goes_only_to_silos_with_the_same_fingerprint()
    {
        await using var engine = await cluster.ConnectAsync(new() { AllowMixedBuilds = true });

        Assert.Equal(["old"], await RunAsync(engine, new LabTasks.OtherShapeClosure(1)));
        Assert.Equal(["new"], await RunAsync(engine, new LaterBuild.OtherShapeClosure("1")));
    }

    [Fact]
    public async Task A_job_keeps_to_one_build_and_prefers_the_drivers()
    {
        await using var engine = await cluster.ConnectAsync();

        Assert.Equal(["old"], await RunAsync(engine, new LabTasks.SameShapeClosure()));
        Assert.Equal(["new"], await RunAsync(engine, new LaterBuild.SameShapeClosure()));
    }

    [Fact]
    public async Task A_job_keeps_to_one_build_when_no_worker_has_the_drivers()
    {
        await using var engine = await cluster.ConnectAsync();
        var seen = await RunAsync(engine, new ThirdBuild.SameShapeClosure());

        Assert.Contains(Assert.Single(seen), new[] { "old", "new" });
    }

    [Fact]
    public async Task Builds_are_mixed_on_request()
    {
        await using var engine = await cluster.ConnectAsync(new() { AllowMixedBuilds = true });
        Assert.Equal(["new", "old"], await RunAsync(engine, new LabTasks.SameShapeClosure()));
    }

    [Fact]
    public async Task A_task_that_no_silo_has_registered_does_not_run_and_the_error_names_the_silos()
    {
        await using var engine = await cluster.ConnectAsync();

        // The silos share this process, so the task's code is loaded in them. That is not enough.
        var error = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => engine.RunAsync(new Basics.PingClosure()));

        Assert.Matches(@"old \(127\.0\.0\.1:\d+\) has not registered a catalog with SafeTasks.Behaviour.Basics.Ping", error.Message);
        Assert.Contains("new (", error.Message);
        Assert.Empty(cluster.Probe.Events);
    }

    [Fact]
    public async Task Rows_of_another_shape_are_another_version()
    {
        await using var engine = await cluster.ConnectAsync();
        var rows = engine.Parallelize(["a"]).Map(new LaterBuild.EchoClosure());

        var error = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => rows.CollectAsync());
        Assert.Contains("has a version of SafeTasks.ClusterLab.LabTasks.Echo whose captures or rows differ", error.Message);
    }

    private static async Task<IEnumerable<string>> RunAsync(SafeTaskEngine engine, IMapTask<int, string> task) =>
        (await engine.Parallelize(new int[40], 40).Map(task).CollectAsync()).Distinct().Order();

    public sealed class TwoBuilds : InProcessCluster
    {
        public override async Task InitializeAsync()
        {
            await StartWorkerAsync("old", LabTasks.Catalog);
            await StartWorkerAsync("new", new(
            [
                .. Generated.SafeTasksOrleansTestsTasks.Catalog.Where(task => task.Id.StartsWith("skew.", StringComparison.Ordinal)),
                new LabTasks.SpinClosure(default).GetDefinition(),
            ]));
            await using var engine = await ConnectAsync();
            await ProcessCluster.WaitForWorkersAsync(engine, 2);
        }
    }
}

public static partial class LaterBuild
{
    [DistributedTask("skew.same-shape")]
    public static string SameShape(int x) => "new";

    [DistributedTask("skew.other-shape")]
    public static string OtherShape(int x, [Capture] string amount) => "new";

    [DistributedTask("SafeTasks.ClusterLab.LabTasks.Echo")]
    public static int Echo(string row) => row.Length;
}
