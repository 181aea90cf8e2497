namespace SafeTasks.Hangfire;

/// <summary>What <c>UseSafeTaskJobs</c> has set. It is static because Hangfire's global configuration is.</summary>
internal static class GlobalSetup
{
    private static readonly Lock Gate = new();
    private static TaskCatalog _catalog = new([]);

    public static SafeTaskWorker? Worker { get; private set; }

    public static SafeTaskJobOptions Options { get; } = new();

    public static void Add(IEnumerable<TaskDefinition> tasks)
    {
        lock (Gate)
        {
            _catalog = new TaskCatalog([.. _catalog, .. tasks]);
            MissingFilters.Install();
            KnownTasks.Register(_catalog);
            Worker = new SafeTaskWorker(_catalog);
        }
    }
}
