using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>
/// The serializer options of this process's jobs. It is static because Hangfire makes jobs and runs their filters outside any container.
/// </summary>
internal static class JobSerializer
{
    private static volatile Lazy<SafeTaskSerializerOptions?>? _options;

    public static SafeTaskSerializerOptions Options => _options?.Value ?? SafeTaskSerializerOptions.Default;

    /// <summary>Says where the options come from. They are fetched at the first job, when the app has finished its setup.</summary>
    public static void Use(Func<SafeTaskSerializerOptions?> options) => _options = new(options, LazyThreadSafetyMode.PublicationOnly);

    /// <exception cref="SafeTaskSerializationException">The bytes are damaged or newer, or belong to another task.</exception>
    public static IJobTask Read(StoredClosure stored, TaskDefinition task) =>
        JobReader.Read(stored.Decode(task.Id), new TaskCatalog([task]), Options);
}
