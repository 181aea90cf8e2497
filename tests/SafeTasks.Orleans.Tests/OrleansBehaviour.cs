using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

public sealed class OrleansBehaviour(OrleansBehaviour.TwoWorkers cluster) : EngineBehaviour, IClassFixture<OrleansBehaviour.TwoWorkers>
{
    protected override Probe Probe => cluster.Probe;

    protected override int Workers => 2;

    protected override bool SendsRowsAsBytes => true;

    [Fact]
    public async Task A_row_may_take_longer_than_the_worker_timeout_and_holds_back_the_rows_behind_it()
    {
        await using var engine = await cluster.ConnectAsync(new() { WorkerTimeout = TimeSpan.FromSeconds(5) });
        using var metrics = new MetricTotals();
        var log = new ProgressLog();

        // These rows take nearly 5 MB.
        var job = engine.Parallelize(Enumerable.Range(0, 1_000_000), 1).Map(new Patient.WaitClosure()).WithProgress(log).CountAsync();
        await Task.Delay(TimeSpan.FromSeconds(8));
        var sent = metrics.Sum("safetasks.driver.io", "rows");
        Probe.Record("go");

        Assert.InRange(sent, 0, 2_000_000);
        Assert.Equal((1_000_000, 0), (await job, log.Retries));
    }

    [Fact]
    public async Task A_broadcast_crosses_once_for_each_silo_however_many_jobs_use_it()
    {
        var table = Broadcast.Of(Enumerable.Range(0, 250_000).Select(_ => Random.Shared.NextDouble()).ToArray());
        var rows = Engine.Parallelize(Enumerable.Range(0, 16), 16).Map(new Resources.ReadSharedClosure(table));
        using var metrics = new MetricTotals();

        await Task.WhenAll(rows.CountAsync(), rows.CountAsync());
        await rows.CountAsync();

        Assert.InRange(metrics.Sum("safetasks.driver.io", "broadcast"), 2_000_000, 2 * 2_000_100);
    }

    [Fact]
    public async Task A_closure_larger_than_a_message_crosses_whole()
    {
        var rows = Engine.Parallelize([0, 499_999]).Map(new Basics.LookUpClosure([.. Enumerable.Range(1, 500_000)]));
        Assert.Equal([1, 500_000], await rows.CollectAsync());
    }

    protected override SafeTaskEngine CreateEngine(Action<SafeTaskEngineOptions> configure)
    {
        var options = new OrleansEngineOptions();
        configure(options);
        return new OrleansEngine(cluster.Client, options);
    }

    public sealed class TwoWorkers : InProcessCluster
    {
        public override async Task InitializeAsync()
        {
            TaskCatalog catalog = new([.. Catalog, .. LabTasks.Catalog, new Patient.WaitClosure().GetDefinition()]);
            await StartWorkerAsync("first", catalog);
            await StartWorkerAsync("second", catalog);
            await using var engine = await ConnectAsync();
            await ProcessCluster.WaitForWorkersAsync(engine, 2);
        }
    }
}

public static partial class Patient
{
    public static TaskDefinition GetDefinition(this ITaskClosure closure) => closure.Definition;

    [DistributedTask]
    public static async ValueTask<int> Wait(int x, [Resource] Probe probe)
    {
        if (x == 0)
            await Probe.UntilAsync(() => probe.Count("go") > 0);

        return x;
    }
}
