using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans;
using Orleans.Hosting;

namespace WordIndex.Cluster;

/// <summary>Worker processes on this machine, and a client connected to them. See docs/cluster.md for a real deployment.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly List<Process> _workers = [];
    private IHost? _host;

    public IClusterClient Client => _host!.Services.GetRequiredService<IClusterClient>();

    public static async Task<LocalCluster> StartAsync(int workers, CancellationToken cancellationToken)
    {
        var cluster = new LocalCluster();
        try
        {
            var ports = FindFreePorts(2 * workers);
            for (var i = 0; i < workers; i++)
                await cluster.StartWorkerAsync([$"w{i + 1}", $"{ports[i]}", $"{ports[workers + i]}", $"{ports[0]}"], cancellationToken);

            var builder = Host.CreateEmptyApplicationBuilder(settings: null);
            builder.UseOrleansClient(client => client.UseLocalhostClustering(ports[workers..]));
            cluster._host = builder.Build();
            await cluster._host.StartAsync(cancellationToken);
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_host?.StopAsync() ?? Task.CompletedTask);
        _host?.Dispose();
        foreach (var worker in _workers)
        {
            worker.StandardInput.Close();
            await worker.WaitForExitAsync();
            worker.Dispose();
        }
    }

    private static int[] FindFreePorts(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        listeners.ForEach(listener => listener.Dispose());
        return ports;
    }

    private async Task StartWorkerAsync(string[] args, CancellationToken cancellationToken)
    {
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(LocalCluster).Assembly.Location] : [];
        var worker = Process.Start(new ProcessStartInfo(program, [.. assembly, WorkerProcess.Switch, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        _workers.Add(worker);
        if (await worker.StandardOutput.ReadLineAsync(cancellationToken) != WorkerProcess.Ready)
            throw new IOException($"Worker {args[0]} did not start.");
    }
}
