using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SafeTasks;
using SafeTasks.Hangfire;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Sets up SafeTasks in a host that uses Hangfire.</summary>
public static class SafeTaskJobServiceCollectionExtensions
{
    /// <summary>
    /// Lets this host's Hangfire server run the tasks of the given catalogs, applies their job filter attributes, and gives the
    /// dashboard their names. Call it beside <c>AddHangfire</c>.
    /// </summary>
    /// <exception cref="ArgumentException">Two different tasks have the same id.</exception>
    public static IServiceCollection AddSafeTaskJobs(this IServiceCollection services, params TaskCatalog[] catalogs)
    {
        services.AddSafeTaskWorker(catalogs);
        services.TryAddTransient(provider => new SafeTaskJob(provider.GetRequiredService<SafeTaskWorker>(), provider));
        KnownTasks.Register(catalogs.SelectMany(catalog => catalog));

        // Hangfire asks for a job's filters outside any container, so only options that were registered as an object can be found.
        JobSerializer.Use(() => Instance<SafeTaskSerializerOptions>(services));
        return services;
    }

    /// <inheritdoc cref="AddSafeTaskJobs(IServiceCollection, TaskCatalog[])"/>
    [OverloadResolutionPriority(-1)]
    public static IServiceCollection AddSafeTaskJobs(
        this IServiceCollection services, Action<SafeTaskJobOptions> configure, params TaskCatalog[] catalogs)
    {
        ArgumentNullException.ThrowIfNull(configure);
        services.AddSafeTaskJobs(catalogs);
        var options = Instance<SafeTaskJobOptions>(services) ?? new();
        configure(options);
        return services.Replace(ServiceDescriptor.Singleton(options));
    }

    private static T? Instance<T>(IServiceCollection services)
        where T : class =>
        services.LastOrDefault(service => service.ServiceType == typeof(T) && !service.IsKeyedService)?.ImplementationInstance as T;
}
