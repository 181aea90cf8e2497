using Microsoft.Extensions.DependencyInjection.Extensions;
using SafeTasks;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers the embedded engine.</summary>
public static class SafeTasksServiceCollectionExtensions
{
    /// <summary>
    /// Registers a <see cref="LocalEngine"/> as the <see cref="SafeTaskEngine"/>, unless there is one already.
    /// Its tasks take their services from this container.
    /// </summary>
    public static IServiceCollection AddSafeTasks(this IServiceCollection services, Action<LocalEngineOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        if (configure is not null)
            services.AddSingleton(configure);

        services.TryAddSingleton<SafeTaskEngine>(provider =>
        {
            var options = new LocalEngineOptions { Services = provider };
            foreach (var apply in provider.GetServices<Action<LocalEngineOptions>>())
                apply(options);

            return new LocalEngine(options);
        });
        return services;
    }
}
