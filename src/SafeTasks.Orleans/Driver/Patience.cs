namespace SafeTasks.Cluster;

/// <summary>How long a driver waits, all derived from <see cref="OrleansEngineOptions.WorkerTimeout"/>.</summary>
internal sealed record Patience(TimeSpan Worker)
{
    /// <summary>For one call, after which it is made again by another route.</summary>
    public TimeSpan Call { get; } = TimeSpan.FromSeconds(Math.Min(Worker.TotalSeconds / 5, 20));

    /// <summary>How long a worker holds a call before saying that there is nothing new.</summary>
    public TimeSpan Poll => TimeSpan.FromSeconds(Math.Min(Call.TotalSeconds / 3, 2));
}
