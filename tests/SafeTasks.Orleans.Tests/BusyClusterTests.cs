using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Statistics;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Settings of Orleans that make a healthy silo hard to reach, which must not be taken for its death.</summary>
public sealed class BusyClusterTests : InProcessCluster
{
    private static readonly TimeSpan WorkerTimeout = TimeSpan.FromSeconds(2);

    private readonly FakeCpu _cpu = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_task_runs_once_while_the_only_gateway_sheds_load(bool workerIsTheGateway)
    {
        await StartGatewayAsync(isWorker: workerIsTheGateway);
        if (!workerIsTheGateway)
            await StartSiloAsync("behind", silo => AddWorker(silo).Configure<EndpointOptions>(endpoints => endpoints.GatewayPort = 0));

        await using var engine = await MeetWorkerAsync(WorkerTimeout);
        var job = await StartWaitingTaskAsync(engine);

        _cpu.IsBusy = true;
        await Probe.UntilAsync(() => Logs.Find("LoadSheddingOptions").Length > 0);
        await Task.Delay(WorkerTimeout);
        Probe.Record("go");
        _cpu.IsBusy = false;

        await job.WaitAsync(Limit);
        Assert.Equal(["waiting", "go"], Probe.Events);
    }

    [Fact]
    public async Task Shedding_that_does_not_end_fails_the_job_by_name_and_frees_the_worker()
    {
        await StartGatewayAsync(isWorker: true);
        await using var engine = await MeetWorkerAsync(TimeSpan.FromSeconds(1.5));
        var job = await StartWaitingTaskAsync(engine);

        _cpu.IsBusy = true;
        await Probe.UntilAsync(() => Logs.Find("LoadSheddingOptions").Length > 0);
        await using var newcomer = await ConnectAsync(new() { WorkerTimeout = WorkerTimeout });

        var atStart = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => newcomer.RunAsync(new Trouble.WhereClosure()));
        var midway = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => job);
        await Probe.UntilAsync(() => Probe.Count("cancelled") > 0);

        Assert.Contains("LoadSheddingOptions", atStart.Message);
        Assert.Matches("in reach for 15 s.*LoadSheddingOptions", midway.Message);
        Assert.Equal(["waiting", "cancelled"], Probe.Events);
    }

    [Fact]
    public async Task A_silent_worker_is_found_while_only_some_gateways_shed_load()
    {
        await StartGatewayAsync(isWorker: false);
        await StartSiloAsync("silent", silo => AddWorker(silo).AddIncomingGrainCallFilter(async call =>
        {
            var isForWorker = call.TargetId.ToString().StartsWith("safetasks-worker/127.", StringComparison.Ordinal);
            await Probe.UntilAsync(() => !isForWorker || Probe.Count("freeze") == 0 || Probe.Count("go") > 0);
            await call.Invoke();
        }));
        await using var engine = await MeetWorkerAsync(WorkerTimeout, BothGateways);
        var job = await StartWaitingTaskAsync(engine);

        _cpu.IsBusy = true;
        Probe.Record("freeze");

        await Probe.UntilAsync(() => Logs.Find("WorkerLost").Length > 0 || job.IsCompleted);
        Assert.NotEmpty(Logs.Find("WorkerLost"));

        void BothGateways(IClientBuilder client) =>
            client.UseLocalhostClustering([.. Silos.Select(silo => silo.GatewayPort)]);
    }

    [Fact]
    public async Task A_driver_inside_a_silo_is_not_held_up_by_load_shedding()
    {
        var silo = await StartGatewayAsync(isWorker: true);
        _cpu.IsBusy = true;

        Assert.Equal("gateway", await silo.Services.GetRequiredService<SafeTaskEngine>().RunAsync(new Trouble.WhereClosure()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_response_timeout_shorter_than_a_poll_does_not_apply(bool driverIsInSilo)
    {
        var timeout = TimeSpan.FromMilliseconds(300);
        var silo = await StartSiloAsync("only", silo => AddWorker(silo).AddSafeTasksEngine());
        await using var outside = await ConnectAsync();
        SetResponseTimeout(silo.Services, timeout);
        SetResponseTimeout(Client.ServiceProvider, timeout);

        var job = await StartWaitingTaskAsync(driverIsInSilo ? silo.Services.GetRequiredService<SafeTaskEngine>() : outside);
        await Task.Delay(TimeSpan.FromSeconds(3));
        Probe.Record("go");

        await job.WaitAsync(Limit);
        Assert.Empty(Logs.Find("Response did not arrive on time"));
        Assert.Equal(["waiting", "go"], Probe.Events);
    }

    private static ISiloBuilder AddWorker(ISiloBuilder silo) => silo.AddSafeTasksWorker(Trouble.Catalog);

    /// <summary>Only once the host has started, which a loaded machine might not manage with so little time for each call.</summary>
    private static void SetResponseTimeout(IServiceProvider services, TimeSpan timeout)
    {
        var type = typeof(IClusterClient).Assembly.GetType("Orleans.Runtime.IRuntimeClient");
        type.GetMethod("SetResponseTimeout").Invoke(services.GetRequiredService(type), [timeout]);
    }

    private Task<IHost> StartGatewayAsync(bool isWorker) => StartSiloAsync("gateway", silo => (isWorker ? AddWorker(silo) : silo)
        .AddSafeTasksEngine()
        .Configure<LoadSheddingOptions>(options => options.LoadSheddingEnabled = true)
        .ConfigureServices(services => services.AddSingleton<IEnvironmentStatisticsProvider>(_cpu)));

    /// <summary>The first calls are slow, so a patient engine makes them.</summary>
    private async Task<OrleansEngine> MeetWorkerAsync(TimeSpan workerTimeout, Action<IClientBuilder> configure = null)
    {
        await using var patient = await ConnectAsync(configure: configure);
        await patient.RunAsync(new Trouble.WhereClosure());
        return await ConnectAsync(new() { WorkerTimeout = workerTimeout });
    }

    private async Task<Task> StartWaitingTaskAsync(SafeTaskEngine engine)
    {
        var job = engine.RunAsync(new Trouble.WaitClosure());
        await Probe.UntilAsync(() => Probe.Count("waiting") > 0 || job.IsCompleted);
        return job;
    }

    private sealed class FakeCpu : IEnvironmentStatisticsProvider
    {
        public bool IsBusy { get; set; }

        // Orleans keeps the constructor to itself.
        public EnvironmentStatistics GetEnvironmentStatistics()
        {
            object figures = default(EnvironmentStatistics);
            figures.GetType().GetField(nameof(EnvironmentStatistics.FilteredCpuUsagePercentage)).SetValue(figures, IsBusy ? 100f : 5f);
            return (EnvironmentStatistics)figures;
        }
    }
}
