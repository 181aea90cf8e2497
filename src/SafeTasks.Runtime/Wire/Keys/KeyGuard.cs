using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Keys;

/// <summary>Throws <see cref="UnusableKeyException"/> for keys whose own code would overflow the stack, before that code is run.</summary>
internal static class KeyGuard
{
    public static bool MayBeObjects<TKey>() => RuntimeHelpers.IsReferenceOrContainsReferences<TKey>() && typeof(TKey) != typeof(string);

    public static void RequireHashCode(object value)
    {
        if (MayGoFar(value.GetType(), KeyCall.Hash))
            Require(new KeyWalk().FindFault(KeyCall.Hash, value));
    }

    /// <summary>Each key can be hashed, and compared with those that have its hash code.</summary>
    public static void RequireHashable<TItem, TKey>(IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, object? comparer)
    {
        if (!IsDefault(comparer, EqualityComparer<TKey>.Default) || AreHarmless(items, keyOf))
            return;

        var walk = new KeyWalk();
        foreach (var key in KeysThatMayGoFar(items, keyOf, KeyCall.Hash))
        {
            Require(walk.FindFault(KeyCall.Hash, key));

            // A key that keeps its hash code spares the later ones that lead to it the rest of the way.
            if (KeyTrace.Of(key.GetType(), KeyCall.Hash).Caches.Count > 0)
                _ = key.GetHashCode();
        }

        // A lookup drops the sign of a hash code.
        var groups = KeysThatMayGoFar(items, keyOf, KeyCall.Equal).GroupBy(key => key.GetHashCode() & int.MaxValue);
        foreach (var alike in groups.Where(group => group.Skip(1).Any()))
            RequireEquatable(alike, walk);
    }

    /// <summary>Each key can be compared with any other, and with itself, as a sort does.</summary>
    /// <remarks>Keys in order differ from their neighbours no sooner than from any other, so only those pairs are tried.</remarks>
    public static void RequireComparable<TItem, TKey>(
        IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, object? comparer, bool areInOrder = true)
    {
        if (!IsDefault(comparer, Comparer<TKey>.Default) || AreHarmless(items, keyOf))
            return;

        var walk = new KeyWalk();
        object? previous = null;
        foreach (var key in KeysThatMayGoFar(items, keyOf, KeyCall.Compare))
        {
            var fault = walk.FindFault(KeyCall.Compare, key);
            if (fault is not null && areInOrder)
                fault = walk.FindFault(KeyCall.Compare, key, key) ?? walk.FindFault(KeyCall.Compare, previous ?? key, key);
            Require(fault);
            previous = key;
        }
    }

    private static bool IsDefault(object? comparer, object defaultComparer) => comparer is null || comparer == defaultComparer;

    private static bool MayGoFar(Type type, KeyCall call) => KeyTrace.Of(type, call).MayGoFar;

    /// <summary>Most keys look at few other objects, and most collections have one type of key.</summary>
    private static bool AreHarmless<TItem, TKey>(IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf)
    {
        for (var i = 0; MayBeObjects<TKey>() && i < items.Count; i++)
        {
            if (keyOf(items[i])?.GetType() is not { } type || type == LastHarmless<TKey>.Type)
                continue;
            if (MayGoFar(type, KeyCall.Hash) || MayGoFar(type, KeyCall.Equal) || MayGoFar(type, KeyCall.Compare))
                return false;

            LastHarmless<TKey>.Type = type;
        }

        return true;
    }

    private static IEnumerable<object> KeysThatMayGoFar<TItem, TKey>(IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, KeyCall call) =>
        items.Select(keyOf).OfType<object>().Where(key => MayGoFar(key.GetType(), call));

    private static void RequireEquatable(IEnumerable<object> alike, KeyWalk walk)
    {
        var endless = alike.Where(key => walk.FindFault(KeyCall.Equal, key) is not null).ToList();
        for (var i = 1; i < endless.Count; i++)
        {
            foreach (var earlier in endless.Take(i))
                Require(walk.FindFault(KeyCall.Equal, earlier, endless[i]));
        }
    }

    private static void Require(string? fault)
    {
        if (fault is not null)
            throw new UnusableKeyException(fault);
    }

    private static class LastHarmless<TKey>
    {
        public static Type? Type { get; set; }
    }
}

/// <summary>Becomes a refusal, with its message as the reason.</summary>
internal sealed class UnusableKeyException(string reason) : InvalidOperationException(reason);
