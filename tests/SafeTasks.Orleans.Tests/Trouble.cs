using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;
using SafeTasks.ClusterLab;

namespace SafeTasks.Cluster.Tests;

/// <summary>Tasks that hold on to a worker or fail on it. Each records the worker that it runs on.</summary>
public static partial class Trouble
{
    public static TaskCatalog Catalog { get; } = new(
    [
        .. EngineBehaviour.Catalog,
        .. LabTasks.Catalog,
        .. Generated.SafeTasksOrleansTestsTasks.Catalog.Where(task => task.Id.Contains(".Trouble.", StringComparison.Ordinal)),
    ]);

    /// <summary>Ignores cancellation until the probe has the event "go".</summary>
    [DistributedTask]
    public static string Block([Resource] Probe probe, [Resource] ILocalSiloDetails silo)
    {
        probe.Record($"blocked {silo.Name}");
        while (probe.Count("go") == 0)
            Thread.Sleep(20);

        return silo.Name;
    }

    /// <summary>Waits for the event "go", or for its cancellation.</summary>
    [DistributedTask]
    public static async Task Wait([Resource] Probe probe, CancellationToken token)
    {
        probe.Record("waiting");
        await Probe.UntilAsync(() => probe.Count("go") > 0 || token.IsCancellationRequested);
        if (token.IsCancellationRequested)
            probe.Record("cancelled");
    }

    [DistributedTask]
    public static string Where([Resource] ILocalSiloDetails silo) => silo.Name;

    [DistributedTask]
    public static string Echo(string row) => row;

    [DistributedTask]
    public static async Task<int> FailOn(int x, [Capture] string prefix, [Resource] Probe probe, [Resource] ILocalSiloDetails silo)
    {
        if (silo.Name.StartsWith(prefix, StringComparison.Ordinal))
        {
            probe.Record($"failed {silo.Name}");
            throw new IOException("The disk is full.");
        }

        await Task.Delay(5);
        return x;
    }
}

public interface IAccountGrain : IGrainWithIntegerKey
{
    Task OpenAsync();
}

/// <summary>A grain of the application's own, which would save its state as it is deactivated.</summary>
public sealed class AccountGrain : Grain, IAccountGrain
{
    public Task OpenAsync() => Task.CompletedTask;

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        await Task.Delay(10, cancellationToken);
        ServiceProvider.GetRequiredService<Probe>().Record("saved");
    }
}
