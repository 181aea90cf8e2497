namespace SafeTasks;

/// <summary>Marks a static method as a task that can run on another machine. The generator adds its closure record.</summary>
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
}
