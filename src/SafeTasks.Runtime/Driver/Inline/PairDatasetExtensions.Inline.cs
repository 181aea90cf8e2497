using System.ComponentModel;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// The generator intercepts each call to one of these, as it does for the operators.
public static partial class PairDatasetExtensions
{
    /// <summary>Combines the values of each key, in input order. All keys must fit on the driver.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-1)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Dataset<(TKey, TValue)> pairs, Func<TValue, TValue, TValue> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceByKey{TKey, TValue}(Dataset{ValueTuple{TKey, TValue}}, Func{TValue, TValue, TValue})"/>
    [OverloadResolutionPriority(-2)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Dataset<(TKey, TValue)> pairs, Func<TValue, TValue, Task<TValue>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="ReduceByKey{TKey, TValue}(Dataset{ValueTuple{TKey, TValue}}, Func{TValue, TValue, TValue})"/>
    [OverloadResolutionPriority(-3)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(
        this Dataset<(TKey, TValue)> pairs, Func<TValue, TValue, ValueTask<TValue>> task) => throw Delegates.Refuse();

    /// <summary>Combines the values of each key, in input order. All keys must fit on the driver.</summary>
    /// <remarks>An inline task with declared captures: <c>ReduceByKey(m, (a, b, m) => a * b % m)</c>.</remarks>
    [OverloadResolutionPriority(-4)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue, TCaptures>(
        this Dataset<(TKey, TValue)> pairs, TCaptures captures, Func<TValue, TValue, TCaptures, TValue> task) => throw Delegates.Refuse();

    /// <summary>Combines the values of each key, in input order. All keys must fit on the driver.</summary>
    /// <remarks>An inline task with declared captures: <c>ReduceByKey(m, (a, b, m) => a * b % m)</c>.</remarks>
    [OverloadResolutionPriority(-5)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue, TCaptures>(
        this Dataset<(TKey, TValue)> pairs, TCaptures captures, Func<TValue, TValue, TCaptures, Task<TValue>> task) =>
        throw Delegates.Refuse();

    /// <summary>Combines the values of each key, in input order. All keys must fit on the driver.</summary>
    /// <remarks>An inline task with declared captures: <c>ReduceByKey(m, (a, b, m) => a * b % m)</c>.</remarks>
    [OverloadResolutionPriority(-6)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue, TCaptures>(
        this Dataset<(TKey, TValue)> pairs, TCaptures captures, Func<TValue, TValue, TCaptures, ValueTask<TValue>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Dataset{T}.Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(this Dataset<(TKey, TValue)> pairs, Delegate task) =>
        throw Delegates.Refuse();
}
