using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using Orleans.Serialization;
using SafeTasks;
using SafeTasks.Cluster;

namespace Orleans.Hosting;

/// <summary>Adds SafeTasks to Orleans silos and clients.</summary>
public static class SafeTasksHostingExtensions
{
    /// <summary>Makes the silo a worker for the tasks in these catalogs, and no others. Its tasks use the silo's services.</summary>
    public static ISiloBuilder AddSafeTasksWorker(this ISiloBuilder silo, params IEnumerable<TaskCatalog> catalogs) =>
        silo.AddSafeTasksWorker(catalogs, _ => { });

    /// <inheritdoc cref="AddSafeTasksWorker(ISiloBuilder, IEnumerable{TaskCatalog})"/>
    public static ISiloBuilder AddSafeTasksWorker(
        this ISiloBuilder silo, IEnumerable<TaskCatalog> catalogs, Action<OrleansWorkerOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentNullException.ThrowIfNull(catalogs);
        ArgumentNullException.ThrowIfNull(configure);
        TaskCatalog[] registered = [.. catalogs];
        if (registered.Length == 0)
            throw new ArgumentException("A worker needs a catalog, such as SafeTasks.Generated.MyAppTasks.Catalog.", nameof(catalogs));

        AddProtocol(silo.Services).Configure<OrleansWorkerOptions>(options => options.Catalogs.AddRange(registered)).Configure(configure);
        silo.Services.TryAddSingleton<SiloWorker>();
        silo.Services.TryAddEnumerable(
            ServiceDescriptor.Singleton<ILifecycleParticipant<ISiloLifecycle>, SiloWorker>(from => from.GetRequiredService<SiloWorker>()));
        return silo;
    }

    /// <summary>Registers an <see cref="OrleansEngine"/> as the <see cref="SafeTaskEngine"/>, in place of any other.</summary>
    public static IClientBuilder AddSafeTasksEngine(this IClientBuilder client, Action<OrleansEngineOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(client);
        AddEngine(client.Services, configure);
        return client;
    }

    /// <summary>Registers an <see cref="OrleansEngine"/> in a silo, so that its grains and services can start jobs.</summary>
    public static ISiloBuilder AddSafeTasksEngine(this ISiloBuilder silo, Action<OrleansEngineOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(silo);
        AddEngine(silo.Services, configure);
        return silo;
    }

    private static void AddEngine(IServiceCollection services, Action<OrleansEngineOptions>? configure) =>
        AddProtocol(services)
            .Configure(configure ?? (_ => { }))
            .Replace(ServiceDescriptor.Singleton<SafeTaskEngine>(from => new OrleansEngine(
                from.GetRequiredService<IClusterClient>(), from.GetRequiredService<IOptions<OrleansEngineOptions>>().Value)));

    private static IServiceCollection AddProtocol(IServiceCollection services) =>
        services.AddSerializer(serializer => serializer.AddAssembly(typeof(IWorkerGrain).Assembly));
}
