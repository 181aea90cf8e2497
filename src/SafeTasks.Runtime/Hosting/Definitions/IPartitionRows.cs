namespace SafeTasks.CompilerServices;

/// <summary>The rows of one partition, in both of the forms that a <c>[Partition]</c> parameter can ask for.</summary>
public interface IPartitionRows<out T>
{
    /// <summary>The rows, for a task that takes <see cref="IEnumerable{T}"/>.</summary>
    IEnumerable<T> AsEnumerable();

    /// <summary>The rows, for a task that takes <see cref="IAsyncEnumerable{T}"/>.</summary>
    IAsyncEnumerable<T> AsAsyncEnumerable();
}
