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
        KnownTasks.Register(catalogs.SelectMany(catalog => catalog));
        return services;
    }
}
