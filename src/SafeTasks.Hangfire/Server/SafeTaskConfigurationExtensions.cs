using SafeTasks;
using SafeTasks.Hangfire;

namespace Hangfire;

/// <summary>Sets up SafeTasks on Hangfire's global configuration.</summary>
public static class SafeTaskConfigurationExtensions
{
    /// <summary>
    /// Lets this process's Hangfire servers run the tasks of the given catalogs, with resources from their <see cref="JobActivator"/>.
    /// Worker-scoped resources last as long as the process. In a host, prefer <c>services.AddSafeTaskJobs</c>.
    /// </summary>
    /// <exception cref="ArgumentException">Two different tasks have the same id.</exception>
    public static IGlobalConfiguration UseSafeTaskJobs(this IGlobalConfiguration configuration, params TaskCatalog[] catalogs) =>
        configuration.UseSafeTaskJobs(_ => { }, catalogs);

    /// <inheritdoc cref="UseSafeTaskJobs(IGlobalConfiguration, TaskCatalog[])"/>
    public static IGlobalConfiguration UseSafeTaskJobs(
        this IGlobalConfiguration configuration, Action<SafeTaskJobOptions> configure, params TaskCatalog[] catalogs)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        ArgumentNullException.ThrowIfNull(configure);
        ArgumentNullException.ThrowIfNull(catalogs);
        configure(GlobalSetup.Options);
        GlobalSetup.Add(catalogs.SelectMany(catalog => catalog));
        return configuration;
    }

    /// <summary>
    /// Sets the protector, the format and the limits of this process's jobs, both for enqueueing and for its servers. In a host, call
    /// it inside <c>AddHangfire</c>. It comes before options that the container or a worker has, and null takes it back.
    /// </summary>
    public static IGlobalConfiguration UseSafeTaskSerializer(this IGlobalConfiguration configuration, SafeTaskSerializerOptions? options)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        JobSerializer.Configured = options;
        return configuration;
    }
}
