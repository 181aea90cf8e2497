using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Settings for an <see cref="OrleansEngine"/>.</summary>
public sealed class OrleansEngineOptions : SafeTaskEngineOptions
{
    /// <summary>
    /// How long silence is borne: by the driver, of a worker or of a cluster without one, and by a worker, of the driver.
    /// It does not limit how long a row may take. The default is 30 seconds; it can be from a second to an hour.
    /// </summary>
    public TimeSpan WorkerTimeout
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.FromSeconds(1), nameof(WorkerTimeout));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromHours(1), nameof(WorkerTimeout));
            field = value;
        }
    } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How many workers may die or fall silent under one partition before it is blamed and its job fails. It is blamed only if it
    /// ran alone on the last of them. The same number limits how often a task that outlives its
    /// <see cref="SafeTaskEngineOptions.AttemptTimeout"/> is left running. The default is 2; it can be from 1 to 8.
    /// </summary>
    public int MaxWorkerCrashes
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(MaxWorkerCrashes));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, PartitionRetrier.MaxLostAttempts, nameof(MaxWorkerCrashes));
            field = value;
        }
    } = 2;

    /// <summary>Lets one job use workers with different builds of a task's assembly, as long as its captures and rows are alike.</summary>
    public bool AllowMixedBuilds { get; set; }
}
