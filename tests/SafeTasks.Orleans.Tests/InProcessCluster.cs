using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Silos inside the test process, reached over loopback like any others. They share one probe.</summary>
public class InProcessCluster : IAsyncLifetime
{
    /// <summary>Only there to end a test that has failed.</summary>
    protected static readonly TimeSpan Limit = TimeSpan.FromMinutes(1);

    private readonly Stack<IHost> _hosts = [];

    public Probe Probe { get; } = new();

    public LogRecorder Logs { get; } = new();

    public List<SiloSettings> Silos { get; } = [];

    public SiloSettings Primary => Silos.FirstOrDefault();

    public IClusterClient Client { get; private set; }

    public virtual Task InitializeAsync() => Task.CompletedTask;

    public async Task<IHost> StartSiloAsync(string name, Action<ISiloBuilder> configure)
    {
        var settings = SiloSettings.Create(name, Primary);
        Silos.Add(settings);
        var host = await settings.StartSiloAsync(silo => configure(silo
            .ConfigureServices(services => Logs.AddTo(Probe.AddTo(services)))
            .Configure<SiloMessagingOptions>(messaging =>
            {
                // By default a silo idles for seven seconds as it stops.
                messaging.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromMilliseconds(100);
                messaging.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.FromMilliseconds(100);
            })));
        _hosts.Push(host);
        return host;
    }

    public Task<IHost> StartWorkerAsync(string name, TaskCatalog catalog = null, Action<OrleansWorkerOptions> configure = null) =>
        StartSiloAsync(name, silo => silo.AddSafeTasksWorker([catalog ?? Trouble.Catalog], worker =>
        {
            worker.Parallelism = 2;
            configure?.Invoke(worker);
        }));

    public async Task<OrleansEngine> ConnectAsync(OrleansEngineOptions options = null, Action<IClientBuilder> configure = null)
    {
        if (Client is null)
        {
            _hosts.Push(await Primary.StartClientAsync(client =>
            {
                Logs.AddTo(client.Services);
                configure?.Invoke(client);
            }));
            Client = _hosts.Peek().Services.GetRequiredService<IClusterClient>();
        }

        return new OrleansEngine(Client, options ?? new());
    }

    public async Task DisposeAsync()
    {
        Probe.Record("go");
        while (_hosts.TryPop(out var host))
        {
            await host.StopAsync();
            host.Dispose();
        }
    }
}
