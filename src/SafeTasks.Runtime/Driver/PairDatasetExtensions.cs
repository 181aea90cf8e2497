namespace SafeTasks;

/// <summary>Operators on rows that are a key and a value.</summary>
public static partial class PairDatasetExtensions
{
    /// <summary>
    /// Combines the values of each key, in input order, and gives the keys in the order in which they first appeared.
    /// Each partition is combined on its worker. Except on Spark, the driver merges the results, so all keys must fit there.
    /// </summary>
    public static Dataset<(TKey Key, TValue Value)> ReduceByKey<TKey, TValue>(this Dataset<(TKey, TValue)> pairs, IReduceTask<TValue> task)
    {
        ArgumentNullException.ThrowIfNull(pairs);
        return pairs.CombineByKey<TKey, TValue>(task);
    }
}
