using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// A lambda or method group binds to one of these, so that the analyzer's explanation is the only error.
[SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "They stand in for instance methods.")]
public sealed partial class Dataset<T>
{
    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Dataset<TOut> Map<TOut>(Func<T, Task<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Dataset<TOut> Map<TOut>(Func<T, ValueTask<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Dataset<TOut> Map<TOut>(Func<T, TOut> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Dataset<TOut> Map<TOut>(Func<T, int, TOut> task) => throw Delegates.Refuse();

    /// <summary>Never works: a delegate hides what it captures. It exists so that the compiler can say so, as SAFE105.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-4)]
    public dynamic Map(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-5)]
    public dynamic Map(Func<T, object?> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Dataset<T> Filter(Func<T, bool> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Dataset<T> Filter(Func<T, Task<bool>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Dataset<T> Filter(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, IEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, Task<IEnumerable<TOut>>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-4)]
    public dynamic FlatMap(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-5)]
    public dynamic FlatMap<TResult>(Func<T, TResult> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-6)]
    public dynamic FlatMap(Func<T, object?[]> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, IEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IAsyncEnumerable<T>, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, Task<IEnumerable<TOut>>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-4)]
    public dynamic MapPartitions(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Task<T> ReduceAsync(Func<T, T, T> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Task<T> ReduceAsync(Func<T, T, Task<T>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Task<T> ReduceAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Task ForEachAsync(Func<T, Task> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Task ForEachAsync(Action<T> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Task ForEachAsync(Func<T, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Task ForEachAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Task ForEachPartitionAsync(Func<IEnumerable<T>, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public Task ForEachPartitionAsync(Action<IEnumerable<T>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public Task ForEachPartitionAsync(Func<IAsyncEnumerable<T>, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-4)]
    public Task ForEachPartitionAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();
}
