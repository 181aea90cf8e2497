using System.ComponentModel;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// A delegate that can be no inline task binds to one of these, so that the analyzer's explanation is the only error.
public sealed partial class Dataset<T>
{
    /// <summary>Never works: the delegate fits no form of inline task. It exists so that SAFE105 can say why.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-101)]
    public dynamic Map(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Dataset<TOut> Map<TOut>(Func<T, int, TOut> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-102)]
    public dynamic Map(Func<T, object?> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Dataset<T> Filter(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public dynamic FlatMap(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-101)]
    public dynamic FlatMap<TResult>(Func<T, TResult> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-102)]
    public dynamic FlatMap(Func<T, object?[]> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public dynamic MapPartitions(Delegate task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Task<T> ReduceAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Task ForEachAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Task ForEachPartitionAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();
}
