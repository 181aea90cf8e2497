using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace SafeTasks.ClusterLab;

/// <summary>What a child process can be. Each ends when its standard input closes, so none outlives its parent.</summary>
public static class Roles
{
    public const string Spectator = "spectator";
    public const string FallSick = "sick";
    public const string Recover = "well";

    public static async Task<int> RunWorkerAsync(SiloSettings settings)
    {
        var health = new Health();
        ExitWithParent(command => health.IsSick = command == FallSick);
        ActivitySource.AddActivityListener(new ActivityListener
        {
            ShouldListenTo = source => source.Name == "SafeTasks",
            Sample = (ref options) => options.Parent == default ? ActivitySamplingResult.None : ActivitySamplingResult.AllData,
            ActivityStopped = span => Console.WriteLine($"span {span.TraceId} {span.ParentSpanId}"),
        });
        using var host = await settings.StartSiloAsync(silo => silo
            .ConfigureServices(services => services.AddSingleton(health))
            .AddSafeTasksWorker([settings.Name == Spectator ? new([]) : LabTasks.Catalog], worker => worker.Parallelism = 2)
            .Configure<ClusterMembershipOptions>(membership =>
            {
                membership.ProbeTimeout = settings.ProbeTimeout;
                membership.NumMissedProbesLimit = 3;
                membership.NumVotesForDeathDeclaration = 1;
                membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            }));
        Console.WriteLine($"ready {CultureInfo.CurrentCulture.Name} {TimeZoneInfo.Local.Id}");
        await host.WaitForShutdownAsync();
        return 0;
    }

    /// <summary>Starts a job that never ends, on the given worker.</summary>
    public static async Task<int> RunStalledDriverAsync(SiloSettings worker)
    {
        ExitWithParent();
        var host = await worker.StartClientAsync(client => client
            .AddSafeTasksEngine(options => options.WorkerTimeout = TimeSpan.FromSeconds(8)));
        var engine = host.Services.GetRequiredService<SafeTaskEngine>();
        await engine.Parallelize([0]).Map(new LabTasks.SquareClosure(worker.Name, 0)).CountAsync();
        return 0;
    }

    private static void ExitWithParent(Action<string> onCommand = null) => new Thread(() =>
    {
        while (Console.ReadLine() is { } command)
            onCommand?.Invoke(command);

        Process.GetCurrentProcess().Kill();
    })
    { IsBackground = true }.Start();
}
