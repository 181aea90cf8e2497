using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Settings for a <see cref="LocalEngine"/>.</summary>
public sealed class LocalEngineOptions : SafeTaskEngineOptions
{
    /// <summary>Where <c>[Resource]</c> parameters without a factory come from. The engine does not dispose the provider.</summary>
    public IServiceProvider? Services { get; set; }

    /// <summary>How many partitions run at once, over all jobs. The default is the number of cores.</summary>
    public int Parallelism
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Parallelism));
            field = value;
        }
    } = Environment.ProcessorCount;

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

    /// <summary>Sends rows through bytes as a cluster does, and fails a job that changes a broadcast. Meant for tests.</summary>
    public bool Strict { get; set; }
}
