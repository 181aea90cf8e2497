using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace SafeTasks.ClusterLab;

/// <summary>One silo on loopback, and how it finds its cluster: through Redis if there is a port for that, or else the primary.</summary>
public sealed record SiloSettings(string Name, int Port, int GatewayPort, int PrimaryPort, int? RedisPort)
{
    // Below the range that systems give to outgoing connections, so that none takes a port before its silo has started.
    private static int _lastPort = Random.Shared.Next(12_000, 30_000);

    /// <summary>How often worker processes probe each other. Three misses in a row are a death.</summary>
    public TimeSpan ProbeTimeout { get; init; }

    public static SiloSettings Create(string name, SiloSettings primary = null, int? redisPort = null)
    {
        var port = FindFreePort();
        return new(name, port, FindFreePort(), primary?.Port ?? port, redisPort);
    }

    public static int FindFreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _lastPort);
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }
    }

    public Task<IHost> StartSiloAsync(Action<ISiloBuilder> configure) => StartAsync(host => host.UseOrleans(silo =>
    {
        if (RedisPort is null)
            silo.UseLocalhostClustering(Port, GatewayPort, new IPEndPoint(IPAddress.Loopback, PrimaryPort));
        else
            silo.UseRedisClustering($"127.0.0.1:{RedisPort}").ConfigureEndpoints(IPAddress.Loopback, Port, GatewayPort);

        configure(silo.Configure<SiloOptions>(options => options.SiloName = Name));
    }));

    public Task<IHost> StartClientAsync(Action<IClientBuilder> configure = null) => StartAsync(host => host.UseOrleansClient(client =>
    {
        _ = RedisPort is null ? client.UseLocalhostClustering(GatewayPort) : client.UseRedisClustering($"127.0.0.1:{RedisPort}");
        configure?.Invoke(client);
    }));

    private static async Task<IHost> StartAsync(Action<HostApplicationBuilder> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        configure(builder);
        var host = builder.Build();
        try
        {
            await host.StartAsync();
            return host;
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }
}
