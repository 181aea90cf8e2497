using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SafeTasks.Behaviour;

namespace SafeTasks.Cluster.Tests;

public sealed class ShutdownTests : InProcessCluster
{
    [Fact]
    public async Task A_silo_that_shuts_down_finishes_what_is_running_and_takes_nothing_new()
    {
        await StartSiloAsync("gateway", _ => { });
        var leaves = await StartWorkerAsync("leaves", configure: worker => worker.DrainTimeout = Limit);
        await using var engine = await ConnectAsync();
        var running = engine.RunAsync(new Trouble.BlockClosure());
        await Probe.UntilAsync(() => Probe.Count("blocked") == 1);

        var stopping = leaves.StopAsync();
        await StartWorkerAsync("stays");
        for (var job = 0; job < 10; job++)
            Assert.Equal("stays", await engine.RunAsync(new Trouble.WhereClosure()));

        Probe.Record("go");
        Assert.Equal("leaves", await running);
        await stopping;
    }

    [Fact]
    public async Task A_stuck_task_leaves_time_for_the_applications_grains_and_is_not_blamed()
    {
        await StartSiloAsync("gateway", silo => silo.Configure<Orleans.Configuration.GrainTypeOptions>(
            types => types.Classes.Remove(typeof(AccountGrain))));
        var leaves = await StartSiloAsync("leaves", silo => silo
            .AddSafeTasksWorker([Trouble.Catalog], worker => worker.Parallelism = 1)
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(15)));
        await leaves.Services.GetRequiredService<IGrainFactory>().GetGrain<IAccountGrain>(0).OpenAsync();
        await using var engine = await ConnectAsync(new() { MaxAttempts = 1, MaxWorkerCrashes = 1, WorkerTimeout = Limit });
        var running = engine.RunAsync(new Trouble.BlockClosure());
        await Probe.UntilAsync(() => Probe.Count("blocked") == 1);

        await leaves.StopAsync();

        Assert.Equal(1, Probe.Count("saved"));
        Assert.Single(Logs.Find("shutting down with tasks that have not stopped"));
        Probe.Record("go");
        await StartWorkerAsync("stays");
        Assert.Equal("stays", await running);
    }
}
