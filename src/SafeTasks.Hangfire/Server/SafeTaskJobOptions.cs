namespace SafeTasks.Hangfire;

/// <summary>How a Hangfire server runs tasks.</summary>
public sealed class SafeTaskJobOptions
{
    /// <summary>
    /// Whether a task runs under the culture that Hangfire recorded when its job was made, as a plain job does. By default it runs under
    /// the invariant culture, as it does on every engine.
    /// </summary>
    public bool UseJobCulture { get; set; }

    /// <summary>
    /// How long a job that only a newer build can read is put off without using up a retry, counted from when a server first refused it.
    /// After that the refusal is an ordinary failure. The default is one hour.
    /// </summary>
    public TimeSpan MaxWaitForNewerServer
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero);
            field = value;
        }
    } = TimeSpan.FromHours(1);
}
