using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Keeps a sorted collection in the order that it was sent in. The default order of strings follows the current culture,
/// which differs between a driver and a task, so where that would move an item the culture is pinned.
/// </summary>
internal static class SortedKeys
{
    public static StringComparer? Vet<TItem, TKey>(TItem[] items, Func<TItem, TKey> keyOf, IComparer<TKey> comparer, WriteContext context)
    {
        var travelling = TravellingComparer.Of(comparer, Comparer<TKey>.Default, context);
        if (context.Graph is not null)
            KeyGuard.RequireComparable(items, keyOf, comparer);
        if (travelling is null && StringComparer.InvariantCulture is IComparer<TKey> invariant && !Ascends(items, keyOf, invariant))
            travelling = StringComparer.CurrentCulture;
        return Ascends(items, keyOf, (IComparer<TKey>?)travelling ?? comparer)
            ? travelling
            : throw context.Refuse("its items are no longer in order: a key or the current culture changed after they were added.");
    }

    public static IComparer<TKey>? Restore<TItem, TKey>(
        TItem[] items, Func<TItem, TKey> keyOf, object? travelled, ReadContext context)
    {
        var comparer = (IComparer<TKey>?)travelled;
        if (context.HasSharedObjects)
            KeyGuard.RequireComparable(items, keyOf, comparer);
        if (Ascends(items, keyOf, comparer ?? Comparer<TKey>.Default))
            return comparer;
        return comparer is null && StringComparer.InvariantCulture is IComparer<TKey> invariant && Ascends(items, keyOf, invariant)
            ? invariant
            : throw context.Refuse(
                "its items would be in another order here: the bytes are corrupt, or the keys compare by the current culture.");
    }

    private static bool Ascends<TItem, TKey>(TItem[] items, Func<TItem, TKey> keyOf, IComparer<TKey> comparer)
    {
        for (var i = 1; i < items.Length; i++)
        {
            if (comparer.Compare(keyOf(items[i - 1]), keyOf(items[i])) >= 0)
                return false;
        }

        return true;
    }
}
