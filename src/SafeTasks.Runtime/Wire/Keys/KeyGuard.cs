using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Keys;

/// <summary>Throws <see cref="UnusableKeyException"/> for keys whose own code would overflow the stack, before that code is run.</summary>
internal static class KeyGuard
{
    public static bool MayBeObjects<TKey>() => RuntimeHelpers.IsReferenceOrContainsReferences<TKey>() && typeof(TKey) != typeof(string);

    public static void RequireHashCode(object value)
    {
        if (MakesCalls(value.GetType(), KeyCall.Hash))
            Require(new KeyWalk().FindFault(KeyCall.Hash, value));
    }

    /// <summary>Each key can be hashed, and compared with those that have its hash code.</summary>
    public static void RequireHashable<TItem, TKey>(IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, object? comparer)
    {
        if (!IsDefault(comparer, EqualityComparer<TKey>.Default))
            return;

        KeyWalk? walk = null;
        foreach (var key in KeysThatMakeCalls(items, keyOf, KeyCall.Hash))
            Require((walk ??= new()).FindFault(KeyCall.Hash, key));

        // A lookup drops the sign of a hash code.
        var groups = KeysThatMakeCalls(items, keyOf, KeyCall.Equal).GroupBy(key => key.GetHashCode() & int.MaxValue);
        foreach (var alike in groups.Where(group => group.Skip(1).Any()))
            RequireEquatable(alike, walk ??= new());
    }

    /// <summary>Each key can be compared with any other, and with itself, as a sort does.</summary>
    /// <remarks>Keys in order differ from their neighbours no sooner than from any other, so only those pairs are tried.</remarks>
    public static void RequireComparable<TItem, TKey>(
        IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, object? comparer, bool areInOrder = true)
    {
        if (!IsDefault(comparer, Comparer<TKey>.Default))
            return;

        KeyWalk? walk = null;
        object? previous = null;
        foreach (var key in KeysThatMakeCalls(items, keyOf, KeyCall.Compare))
        {
            walk ??= new();
            var fault = walk.FindFault(KeyCall.Compare, key);
            if (fault is not null && areInOrder)
                fault = walk.FindFault(KeyCall.Compare, key, key) ?? walk.FindFault(KeyCall.Compare, previous ?? key, key);
            Require(fault);
            previous = key;
        }
    }

    private static bool IsDefault(object? comparer, object defaultComparer) => comparer is null || comparer == defaultComparer;

    private static bool MakesCalls(Type type, KeyCall call) => KeyTrace.Of(type, call).MakesCalls;

    private static object[] KeysThatMakeCalls<TItem, TKey>(IReadOnlyList<TItem> items, Func<TItem, TKey> keyOf, KeyCall call)
    {
        List<object>? keys = null;
        Type? harmless = null;
        for (var i = 0; MayBeObjects<TKey>() && i < items.Count; i++)
        {
            if (keyOf(items[i]) is not { } key || key.GetType() == harmless)
                continue;

            if (MakesCalls(key.GetType(), call))
                (keys ??= []).Add(key);
            else
                harmless = key.GetType();
        }

        return keys?.ToArray() ?? [];
    }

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
}

/// <summary>Becomes a refusal, with its message as the reason.</summary>
internal sealed class UnusableKeyException(string reason) : InvalidOperationException(reason);
