namespace SafeTasks;

/// <summary>
/// Marks an <see cref="IEnumerable{T}"/> or <see cref="IAsyncEnumerable{T}"/> parameter that receives all rows of a partition.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class PartitionAttribute : Attribute;
