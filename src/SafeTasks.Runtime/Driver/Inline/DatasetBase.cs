using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>The actions of <see cref="Dataset{T}"/> that take captures and then a lambda.</summary>
/// <remarks>
/// <c>ForEachAsync(closure, default)</c> would fit these best, as captures and a null delegate, and C# 12 ignores priorities.
/// Every version of C# looks at a base class only if no method of the class itself fits.
/// </remarks>
/// <typeparam name="T">The rows.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "Interceptors take their place.")]
public abstract class DatasetBase<T>
{
    private protected DatasetBase()
    {
    }

    /// <summary>Runs the tasks and combines all the rows, in input order. The task must be associative.</summary>
    /// <remarks>An inline task with declared captures: <c>ReduceAsync(m, (a, b, m) => a * b % m)</c>.</remarks>
    [OverloadResolutionPriority(-4)]
    public Task<T> ReduceAsync<TCaptures>(
        TCaptures captures, Func<T, T, TCaptures, T> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceAsync{TCaptures}(TCaptures, Func{T, T, TCaptures, T}, CancellationToken)"/>
    [OverloadResolutionPriority(-5)]
    public Task<T> ReduceAsync<TCaptures>(
        TCaptures captures, Func<T, T, TCaptures, Task<T>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceAsync{TCaptures}(TCaptures, Func{T, T, TCaptures, T}, CancellationToken)"/>
    [OverloadResolutionPriority(-6)]
    public Task<T> ReduceAsync<TCaptures>(
        TCaptures captures, Func<T, T, TCaptures, ValueTask<T>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync{TCaptures}(TCaptures, Action{T, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-5)]
    public Task ForEachAsync<TCaptures>(
        TCaptures captures, Func<T, TCaptures, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync{TCaptures}(TCaptures, Action{T, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-6)]
    public Task ForEachAsync<TCaptures>(TCaptures captures, Func<T, TCaptures, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachAsync{TCaptures}(TCaptures, Action{T, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-7)]
    public Task ForEachAsync<TCaptures>(
        TCaptures captures, Func<T, TCaptures, ValueTask> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs a task on each row for its side effects, which happen at least once.</summary>
    /// <remarks>An inline task with declared captures: <c>ForEachAsync(url, (x, url) => Post(url, x))</c>.</remarks>
    [OverloadResolutionPriority(-8)]
    public Task ForEachAsync<TCaptures>(TCaptures captures, Action<T, TCaptures> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync{TCaptures}(TCaptures, Action{IEnumerable{T}, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-6)]
    public Task ForEachPartitionAsync<TCaptures>(
        TCaptures captures, Func<IEnumerable<T>, TCaptures, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync{TCaptures}(TCaptures, Action{IEnumerable{T}, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-7)]
    public Task ForEachPartitionAsync<TCaptures>(
        TCaptures captures, Func<IEnumerable<T>, TCaptures, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync{TCaptures}(TCaptures, Action{IEnumerable{T}, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-8)]
    public Task ForEachPartitionAsync<TCaptures>(
        TCaptures captures, Func<IEnumerable<T>, TCaptures, ValueTask> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <summary>Runs a task on each partition for its side effects, which happen at least once.</summary>
    /// <remarks>An inline task with declared captures: <c>(rows, folder) => Save(folder, rows)</c>.</remarks>
    [OverloadResolutionPriority(-9)]
    public Task ForEachPartitionAsync<TCaptures>(
        TCaptures captures, Action<IEnumerable<T>, TCaptures> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="ForEachPartitionAsync{TCaptures}(TCaptures, Action{IEnumerable{T}, TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-10)]
    public Task ForEachPartitionAsync<TCaptures>(
        TCaptures captures, Func<IAsyncEnumerable<T>, TCaptures, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();
}
