using System.Runtime.Loader;
using Hangfire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Shop;

var (command, address) = (args[0], args[1]);

// A program that a test has compiled runs here, where it finds Hangfire and its storages.
if (command.EndsWith(".dll", StringComparison.Ordinal))
{
    var folder = Path.GetDirectoryName(command)!;
    AssemblyLoadContext.Default.Resolving += (context, name) => context.LoadFromAssemblyPath(Path.Combine(folder, name.Name + ".dll"));
    AssemblyLoadContext.Default.LoadFromAssemblyPath(command).EntryPoint!.Invoke(null, [args[1..]]);
    return;
}

GlobalJobFilters.Filters.Remove<AutomaticRetryAttribute>();
GlobalJobFilters.Filters.Add(new AutomaticRetryAttribute { Attempts = 1000, DelaysInSeconds = [1] });

var builder = Host.CreateEmptyApplicationBuilder(null);
builder.Services
    .AddHangfire(hangfire => hangfire.UseStorage(Storages.Open(address, TimeSpan.FromSeconds(command == "take-over" ? 1 : 3600))))
    .AddHangfireServer(server => (server.WorkerCount, server.SchedulePollingInterval) = (1, Storages.Poll))
    .AddSafeTaskJobs(Jobs.Catalog)
    .AddSingleton(new Outbox(hangs: command == "hang"));
using var host = builder.Build();
var jobs = host.Services.GetRequiredService<IBackgroundJobClient>();

switch (command)
{
    case "enqueue":
        Console.WriteLine(jobs.Enqueue(Jobs.For("enqueued")));
        break;
    case "store-each-kind":
        jobs.ContinueJobWith(jobs.Enqueue(Jobs.For("enqueued")), Jobs.For("continued"));
        jobs.Schedule(Jobs.For("scheduled"), TimeSpan.FromSeconds(1));
        host.Services.GetRequiredService<IRecurringJobManager>().AddOrUpdate("often", Jobs.For("recurring"), "*/2 * * * * *");
        break;
    default:
        // The server ends with its input, so it cannot outlive the test.
        await host.StartAsync();
        await Console.OpenStandardInput().CopyToAsync(Stream.Null);
        await host.StopAsync();
        break;
}
