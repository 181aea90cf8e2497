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
        KnownTasks.Register(catalogs.SelectMany(catalog => catalog), () => LimitsIn(services));
        return services;
    }

    /// <inheritdoc cref="AddSafeTaskJobs(IServiceCollection, TaskCatalog[])"/>
    public static IServiceCollection AddSafeTaskJobs(
        this IServiceCollection services, SafeTaskJobOptions options, params TaskCatalog[] catalogs)
    {
        ArgumentNullException.ThrowIfNull(options);
        return services.AddSafeTaskJobs(catalogs).Replace(ServiceDescriptor.Singleton(options));
    }

    // Hangfire asks for a job's filters outside any container, so only limits that were registered as an object can be found.
    private static SafeTaskSerializerOptions? LimitsIn(IServiceCollection services) => services
        .LastOrDefault(service => service.ServiceType == typeof(SafeTaskSerializerOptions) && !service.IsKeyedService)?
        .ImplementationInstance as SafeTaskSerializerOptions;
}
