using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using SafeTasks.Generated;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>A cluster of one worker, and its client, on two free ports.</summary>
internal sealed record Loopback(int SiloPort, int GatewayPort)
{
    public static Loopback Create()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return new(((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    public Task<IHost> StartSiloAsync() => StartAsync(host => host.UseOrleans(silo => silo
        .UseLocalhostClustering(SiloPort, GatewayPort)
        .Configure<SiloMessagingOptions>(messaging => messaging.ClientGatewayShutdownNotificationTimeout = TimeSpan.Zero)
        .AddSafeTasksWorker(SafeTasksBenchmarksTasks.Catalog)));

    /// <summary>Connects, waiting for a silo that is still starting.</summary>
    public Task<IHost> StartClientAsync() => StartAsync(host => host.UseOrleansClient(client => client
        .UseLocalhostClustering(GatewayPort)
        .AddSafeTasksEngine()));

    private static async Task<IHost> StartAsync(Action<HostApplicationBuilder> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        configure(builder);
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}
