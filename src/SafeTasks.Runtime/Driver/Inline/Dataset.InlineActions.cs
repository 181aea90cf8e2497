using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// The generator intercepts each call to one of these, as it does for the operators.
public sealed partial class Dataset<T>
{
    /// <summary>Runs the tasks and combines all the rows, in input order. The task must be associative.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-1)]
    public Task<T> ReduceAsync(Func<T, T, T> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceAsync(Func{T, T, T}, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public Task<T> ReduceAsync(Func<T, T, Task<T>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceAsync(Func{T, T, T}, CancellationToken)"/>
    [OverloadResolutionPriority(-3)]
    public Task<T> ReduceAsync(Func<T, T, ValueTask<T>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync(Action{T}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public Task ForEachAsync(Func<T, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync(Action{T}, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public Task ForEachAsync(Func<T, Task> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync(Action{T}, CancellationToken)"/>
    [OverloadResolutionPriority(-3)]
    public Task ForEachAsync(Func<T, ValueTask> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs a task on each row for its side effects, which happen at least once.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-4)]
    public Task ForEachAsync(Action<T> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync(Action{IEnumerable{T}}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public Task ForEachPartitionAsync(Func<IEnumerable<T>, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync(Action{IEnumerable{T}}, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public Task ForEachPartitionAsync(Func<IEnumerable<T>, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync(Action{IEnumerable{T}}, CancellationToken)"/>
    [OverloadResolutionPriority(-3)]
    public Task ForEachPartitionAsync(Func<IEnumerable<T>, ValueTask> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <summary>Runs a task on each partition for its side effects, which happen at least once.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-4)]
    public Task ForEachPartitionAsync(Action<IEnumerable<T>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync(Action{IEnumerable{T}}, CancellationToken)"/>
    [OverloadResolutionPriority(-5)]
    public Task ForEachPartitionAsync(Func<IAsyncEnumerable<T>, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();
}
