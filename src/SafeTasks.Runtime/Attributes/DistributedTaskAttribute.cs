namespace SafeTasks;

/// <summary>Marks a static method as a task that can run on another machine. The generator adds its closure record.</summary>
/// <remarks>An operator's lambda needs no mark, except to set <see cref="Concurrency"/> or <see cref="RowAttempts"/>.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DistributedTaskAttribute : Attribute
{
    /// <summary>Marks a task whose id is <c>Namespace.Type.Method</c>.</summary>
    public DistributedTaskAttribute()
    {
    }

    /// <summary>Marks a task with an id of its own, so that stored closures survive a rename.</summary>
    public DistributedTaskAttribute(string id) => Id = id;

    /// <summary>The id on the wire, or <see langword="null"/> for <c>Namespace.Type.Method</c>.</summary>
    public string? Id { get; }

    /// <summary>
    /// How many rows of a partition an async task works on at once, up to 10,000. They share its captures and resources, and their
    /// results keep their order. The default is 1.
    /// </summary>
    public int Concurrency { get; set; } = 1;

    /// <summary>
    /// How often one row is tried, up to 100, before it fails its partition or is set aside. The waits between tries start at the
    /// engine's <c>RetryDelay</c>. The default is 1.
    /// </summary>
    public int RowAttempts { get; set; } = 1;
}
