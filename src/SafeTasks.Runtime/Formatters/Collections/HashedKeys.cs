using System.Buffers;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Keeps the cost of rebuilding a hashed collection near linear. A keyed hash would do that too, but the collection
/// would then arrive with another comparer, so collisions are counted beforehand instead.
/// </summary>
internal static class HashedKeys
{
    private const int FreeComparisonsPerKey = 128;

    /// <summary>Checks on the driver what a worker would otherwise refuse, and returns the comparer that travels.</summary>
    public static object? Vet<TItem, TKey>(
        TItem[] items, Func<TItem, TKey> keyOf, IEqualityComparer<TKey>? comparer, WriteContext context)
    {
        // Entity Framework makes its sets with this comparer. Objects keep their identity, but strings and boxes have none to keep.
        if (comparer is ReferenceEqualityComparer && typeof(TKey) != typeof(string) && !HasValueKey(items, keyOf))
        {
            context.NeedFormat(2, "a collection that compares by reference");
            return comparer;
        }

        var travelling = TravellingComparer.Of(comparer, EqualityComparer<TKey>.Default, context);
        SafeCapacity(items, keyOf, comparer, context);
        return travelling;
    }

    /// <summary>A capacity at which the keys spread over the buckets. Refuses keys that collide at any capacity.</summary>
    public static int SafeCapacity<TItem, TKey>(
        TItem[] items, Func<TItem, TKey> keyOf, IEqualityComparer<TKey>? comparer, WireContext context, int bucketsPerKey = 1)
    {
        // The runtime defends string keys itself, by switching to a randomised hash.
        var isCounted = items.Length > 2 * FreeComparisonsPerKey && typeof(TKey) != typeof(string);

        // A writer's first pass cannot know of a cycle yet. It looks for one only if it is about to hash the keys itself.
        var mayBeInCycle = context is WriteContext { Graph: { } graph } && (isCounted || !graph.IsFirstPass);
        if (mayBeInCycle || context is ReadContext { HasSharedObjects: true })
            KeyGuard.RequireHashable(items, keyOf, comparer);
        if (!isCounted)
            return items.Length;

        comparer ??= EqualityComparer<TKey>.Default;
        var capacity = BucketCount(checked(bucketsPerKey * items.Length));
        var excess = ExcessComparisons(items, keyOf, comparer, capacity);
        if (excess > 0)
        {
            // Distinct hash codes can be chosen to share a bucket at one table size, but not at the next as well.
            capacity = BucketCount(capacity + 1);
            excess = ExcessComparisons(items, keyOf, comparer, capacity);
        }

        context.CollisionBudget -= Math.Max(excess, 0);
        return context.CollisionBudget >= 0 ? capacity : throw context.Refuse(
            "so many of its keys share a hash code that rebuilding it would take quadratic time. "
            + "Give the key type a better GetHashCode, or raise SafeTaskSerializerOptions.MaxHashCollisions.");
    }

    public static SafeTaskSerializationException Duplicate(ReadContext context) => context.Refuse(
        "two of its keys are equal here: the bytes are corrupt, or the keys' equality depends on a member that was left behind.");

    private static bool HasValueKey<TItem, TKey>(TItem[] items, Func<TItem, TKey> keyOf) =>
        Array.Exists(items, item => keyOf(item) is ValueType or string);

    // The table size that Dictionary and HashSet choose for a capacity is not public, but they will say.
    private static int BucketCount(int capacity) => new HashSet<byte>().EnsureCapacity(capacity);

    private static long ExcessComparisons<TItem, TKey>(
        TItem[] items, Func<TItem, TKey> keyOf, IEqualityComparer<TKey> comparer, int buckets)
    {
        var chains = ArrayPool<int>.Shared.Rent(buckets);
        chains.AsSpan(0, buckets).Clear();
        var comparisons = 0L;
        foreach (var item in items)
            comparisons += chains[keyOf(item) is { } key ? (uint)comparer.GetHashCode(key) % (uint)buckets : 0]++;
        ArrayPool<int>.Shared.Return(chains);
        return comparisons - ((long)FreeComparisonsPerKey * items.Length);
    }
}
