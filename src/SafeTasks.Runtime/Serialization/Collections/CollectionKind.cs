using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>How to take one type of collection apart and put it together again.</summary>
internal sealed record CollectionKind<TItem>(CollectionCode Code, Type Type, Func<TItem[], StringComparer?, ReadContext, object> Build)
{
    /// <summary>Recognises a value whose runtime type is not exactly <see cref="Type"/>, but loses nothing by arriving as it.</summary>
    public Func<object, bool>? AlsoHolds { get; init; }

    /// <summary>Whether it finds an item by comparing order, where the others compare for equality.</summary>
    public bool IsSorted { get; init; }

    /// <summary>For a read-only wrapper, the collection inside, which decides how items are found.</summary>
    public Func<object, object>? Unwrap { get; init; }

    public Func<object, TItem[]> ItemsOf { get; init; } = value => [.. (IEnumerable<TItem>)value];

    /// <summary>The comparer, or null for the default. Refuses one that cannot travel.</summary>
    public Func<object, TItem[], WriteContext, StringComparer?> ComparerOf { get; init; } = (_, _, _) => null;

    /// <summary>The first of the kinds that fits the value. What a wrapper holds may be any of <paramref name="all"/>.</summary>
    public static CollectionKind<TItem> Of(object value, CollectionKind<TItem>[] kinds, CollectionKind<TItem>[] all, WriteContext context)
    {
        var type = value.GetType();
        foreach (var kind in kinds)
        {
            if (kind.Type == type && (kind.Unwrap is null || Of(kind.Unwrap(value), all, all, context).IsSorted == kind.IsSorted))
                return kind;
        }

        foreach (var kind in kinds)
        {
            if (kind.AlsoHolds?.Invoke(value) == true)
                return kind;
        }

        throw CollectionRefusals.Unknown(value, context);
    }

    /// <summary>The kind of a read-only wrapper, which arrives around a collection of this kind with the comparer that it had.</summary>
    public CollectionKind<TItem> Wrapped<TWrapper, TInner>(
        CollectionCode code, Func<TInner, TWrapper> wrap, Func<TWrapper, TInner> unwrap, Func<CollectionKind<TItem>[]> all)
        where TWrapper : notnull
        where TInner : notnull =>
        new(code, typeof(TWrapper), (items, comparer, context) => wrap((TInner)Build(items, comparer, context)))
        {
            IsSorted = IsSorted,
            Unwrap = value => unwrap((TWrapper)value),
            ComparerOf = (value, items, context) =>
            {
                var inner = unwrap((TWrapper)value);
                return Of(inner, all(), all(), context).ComparerOf(inner, items, context);
            },
        };
}

internal static class CollectionRefusals
{
    public static SafeTaskSerializationException Unknown(object value, WriteContext context) => context.Refuse(
        $"it holds a {WriteContext.NameOf(value.GetType())}, which is a lazy query, a view or a collection type of its own, "
        + "and would not arrive as it is. Copy it into a standard collection first, with ToList() or ToDictionary().");
}
