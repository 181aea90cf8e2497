using Microsoft.Extensions.DependencyInjection.Extensions;
using SafeTasks;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers the worker for jobs from a queue.</summary>
public static class SafeTaskWorkerServiceCollectionExtensions
{
    /// <summary>
    /// Registers one <see cref="SafeTaskWorker"/> for the tasks of every catalog given, in this call and others. It takes services
    /// from this container, and its limits and protector from a registered <see cref="SafeTaskSerializerOptions"/> if there is one.
    /// </summary>
    /// <exception cref="ArgumentException">Two different tasks have the same id.</exception>
    public static IServiceCollection AddSafeTaskWorker(this IServiceCollection services, params TaskCatalog[] catalogs)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(catalogs);

        // Joining the catalogs here makes a clash of ids fail the start of the host, and not its first job.
        var earlier = services.LastOrDefault(service => service.ServiceType == typeof(JobTasks))?.ImplementationInstance as JobTasks;
        var tasks = catalogs.SelectMany(catalog => catalog).Concat(earlier?.Catalog ?? Enumerable.Empty<TaskDefinition>());
        services.Replace(ServiceDescriptor.Singleton(new JobTasks(new TaskCatalog(tasks))));
        services.TryAddSingleton(provider => new SafeTaskWorker(
            provider.GetRequiredService<JobTasks>().Catalog, provider, provider.GetService<SafeTaskSerializerOptions>()));
        return services;
    }

    private sealed record JobTasks(TaskCatalog Catalog);
}
