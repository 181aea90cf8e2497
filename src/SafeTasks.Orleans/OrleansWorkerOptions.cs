using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Settings for a silo that runs tasks.</summary>
public sealed class OrleansWorkerOptions
{
    /// <summary>How many partitions run at once, over all drivers. The default is the number of cores.</summary>
    public int Parallelism
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Parallelism));
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>How many encoded bytes of broadcasts that no job is using are kept for later jobs. The default is 256 MiB.</summary>
    public long BroadcastCacheBytes
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(BroadcastCacheBytes));
            field = value;
        }
    } = BroadcastCache.DefaultIdleBytes;

    /// <summary>
    /// How many worker-scoped resources that no task is using are kept for later. Those whose factory takes no captured arguments
    /// are always kept, and do not count. The default is 128.
    /// </summary>
    public int MaxIdleWorkerResources
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(MaxIdleWorkerResources));
            field = value;
        }
    } = SharedResources.DefaultMaxIdle;

    /// <summary>
    /// How long running attempts may go on once the silo begins to shut down. They are then cancelled, and run elsewhere.
    /// The default is a third of the host's <c>ShutdownTimeout</c>, so 10 seconds unless that is changed. It can be up to a day.
    /// </summary>
    public TimeSpan? DrainTimeout
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value ?? TimeSpan.Zero, TimeSpan.Zero, nameof(DrainTimeout));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value ?? TimeSpan.Zero, TimeSpan.FromDays(1), nameof(DrainTimeout));
            field = value;
        }
    }

    /// <summary>The limits on what the worker reads and writes.</summary>
    public SafeTaskSerializerOptions Serializer
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(Serializer));
    } = SafeTaskSerializerOptions.Default;

    internal List<TaskCatalog> Catalogs { get; } = [];
}
