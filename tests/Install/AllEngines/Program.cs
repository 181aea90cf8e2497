using System.Net;
using System.Net.Sockets;
using Hangfire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SafeTasks;
using SafeTasks.Generated;

var builder = Host.CreateEmptyApplicationBuilder(settings: null);
builder.UseOrleans(silo => silo.UseLocalhostClustering(FreePort(), gatewayPort: 0).AddSafeTasksWorker(AllEnginesTasks.Catalog));
builder.Services
    .AddHangfire(hangfire => hangfire.UseInMemoryStorage())
    .AddHangfireServer()
    .AddSafeTaskJobs(AllEnginesTasks.Catalog)
    .AddSingleton<TaskCompletionSource<string>>(_ => new());
using var host = builder.Build();
await host.StartAsync();

await using (var local = new LocalEngine())
    Console.WriteLine(await local.RunAsync(new Job.GreetClosure("local")));
await using (var cluster = new OrleansEngine(host.Services.GetRequiredService<IClusterClient>()))
    Console.WriteLine(await cluster.RunAsync(new Job.GreetClosure("cluster")));

host.Services.GetRequiredService<IBackgroundJobClient>().Enqueue(new Job.ReplyClosure("queue"));
Console.WriteLine(await host.Services.GetRequiredService<TaskCompletionSource<string>>().Task.WaitAsync(TimeSpan.FromMinutes(2)));
await host.StopAsync();

static int FreePort()
{
    using var listener = new TcpListener(IPAddress.Loopback, 0);
    listener.Start();
    return ((IPEndPoint)listener.LocalEndpoint).Port;
}

internal static partial class Job
{
    [DistributedTask]
    public static partial string Greet([Capture] string name) => $"hello {name}";

    [DistributedTask]
    public static partial void Reply([Capture] string name, [Resource] TaskCompletionSource<string> reply) => reply.SetResult(Greet(name));
}
