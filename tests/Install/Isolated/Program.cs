using Microsoft.Extensions.DependencyInjection;
using SafeTasks;

Job.HasStarted = true;
try
{
    await using var engine = new IsolatedEngine(new() { ConfigureServices = AddServices });
    Console.WriteLine(await engine.RunAsync(new Job.ReportClosure()));
}
catch (NotSupportedException refusal) when (refusal.Message.Contains("Native AOT"))
{
    Console.WriteLine("refused");
}

static void AddServices(IServiceCollection services) => services.AddSingleton(new Version(1, 2));

internal static partial class Job
{
    [WorkerLocal]
    public static bool HasStarted;

    [DistributedTask]
    public static partial string Report([Resource] Version version) => $"{version} {HasStarted}";
}
