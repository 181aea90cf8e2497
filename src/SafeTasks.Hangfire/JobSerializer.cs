using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>
/// The serializer options of this process's jobs. It is static because Hangfire makes jobs and runs their filters outside any container.
/// </summary>
internal static class JobSerializer
{
    private static volatile Lazy<SafeTaskSerializerOptions?>? _options;

    /// <summary>What <c>UseSafeTaskSerializer</c> has set. It comes before the options of a container or a worker.</summary>
    public static SafeTaskSerializerOptions? Configured { get; set; }

    public static SafeTaskSerializerOptions Options => Configured ?? _options?.Value ?? SafeTaskSerializerOptions.Default;

    /// <summary>The options for one job. Those that only raise a limit must not get it stored in the clear.</summary>
    public static SafeTaskSerializerOptions OptionsFor(SafeTaskSerializerOptions? given) =>
        given is null ? Options : given with { Protector = given.Protector ?? Options.Protector };

    /// <summary>Says where the options come from. They are fetched at the first job, when the app has finished its setup.</summary>
    public static void Use(Func<SafeTaskSerializerOptions?> options) => _options = new(options, LazyThreadSafetyMode.PublicationOnly);

    /// <exception cref="SafeTaskSerializationException">The bytes are damaged or newer, or belong to another task.</exception>
    public static IJobTask Read(StoredClosure stored, TaskDefinition task) =>
        JobReader.Read(stored.Decode(task.Id), new TaskCatalog([task]), Options);
}
