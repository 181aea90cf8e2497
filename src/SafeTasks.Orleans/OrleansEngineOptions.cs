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

    /// <summary>Lets one job use workers with different builds of a task's assembly, as long as its captures and rows are alike.</summary>
    public bool AllowMixedBuilds { get; set; }
}
