using System.Globalization;
using System.Net;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Hosting;
using SafeTasks.Generated;

namespace WordIndex.Cluster;

/// <summary>This program as a worker: an Orleans silo on loopback, with development clustering.</summary>
internal static class WorkerProcess
{
    public const string Switch = "--worker";
    public const string Ready = "ready";

    /// <param name="args">The worker's name, its silo and gateway ports, and the first worker's silo port.</param>
    public static async Task<int> RunAsync(string[] args)
    {
        var ports = Array.ConvertAll(args[1..], port => int.Parse(port, CultureInfo.InvariantCulture));
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(ports[0], ports[1], new IPEndPoint(IPAddress.Loopback, ports[2]))
            .Configure<SiloOptions>(options => options.SiloName = args[0])
            .AddSafeTasksWorker(WordIndexTasks.Catalog));

        // Standard input closes when the driver ends, however it ends.
        var driverEnded = Task.Run(Console.In.ReadToEnd);
        var started = builder.Build().StartAsync();
        await await Task.WhenAny(started, driverEnded);
        Console.WriteLine(Ready);
        await driverEnded;
        return 0;
    }
}
