using System.ComponentModel;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Operators on rows that are a key and a value.</summary>
public static class PairDatasetExtensions
{
    /// <summary>
    /// Combines the values of each key, in input order, and gives the keys in the order in which they first appeared.
    /// There is no shuffle: each partition is combined on its worker and the driver merges the results, so all keys must fit there.
    /// </summary>
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(this Dataset<(TKey, TValue)> pairs, IReduceTask<TValue> task)
    {
        ArgumentNullException.ThrowIfNull(pairs);
        return pairs.CombineByKey(task, new PairRowType<TKey, TValue>(formatter: null, fingerprint: ""));
    }

    /// <inheritdoc cref="Dataset{T}.Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Dataset<(TKey, TValue)> pairs, Func<TValue, TValue, TValue> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Dataset{T}.Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-2)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Dataset<(TKey, TValue)> pairs, Func<TValue, TValue, Task<TValue>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Dataset{T}.Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-3)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(this Dataset<(TKey, TValue)> pairs, Delegate task) =>
        throw Delegates.Refuse();
}
