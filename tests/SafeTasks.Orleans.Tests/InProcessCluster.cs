using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Silos inside the test process, reached over loopback like any others. They share one probe.</summary>
public class InProcessCluster : IAsyncLifetime
{
    private readonly Stack<IHost> _hosts = [];

    public Probe Probe { get; } = new();

    public SiloSettings Primary { get; private set; }

    public IClusterClient Client { get; private set; }

    public virtual Task InitializeAsync() => Task.CompletedTask;

    public async Task<IHost> StartSiloAsync(string name, Action<ISiloBuilder> configure)
    {
        var settings = SiloSettings.Create(name, Primary);
        Primary ??= settings;
        var host = await settings.StartSiloAsync(silo => configure(silo.ConfigureServices(services => Probe.AddTo(services))));
        _hosts.Push(host);
        return host;
    }

    public Task<IHost> StartWorkerAsync(string name, TaskCatalog catalog = null, Action<OrleansWorkerOptions> configure = null) =>
        StartSiloAsync(name, silo => silo.AddSafeTasksWorker([catalog ?? new([.. EngineBehaviour.Catalog, .. LabTasks.Catalog])], worker =>
        {
            worker.Parallelism = 2;
            configure?.Invoke(worker);
        }));

    public async Task<OrleansEngine> ConnectAsync(OrleansEngineOptions options = null, Action<IClientBuilder> configure = null)
    {
        if (Client is null)
        {
            _hosts.Push(await Primary.StartClientAsync(configure));
            Client = _hosts.Peek().Services.GetRequiredService<IClusterClient>();
        }

        return new OrleansEngine(Client, options ?? new());
    }

    public async Task DisposeAsync()
    {
        while (_hosts.TryPop(out var host))
        {
            await host.StopAsync();
            host.Dispose();
        }
    }
}
