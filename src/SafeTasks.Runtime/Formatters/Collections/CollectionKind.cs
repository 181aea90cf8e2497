using System.Diagnostics.CodeAnalysis;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Collections;

/// <summary>How to take one type of collection apart and put it together again.</summary>
internal sealed record CollectionKind<TItem>(CollectionCode Code, Type Type, BuildCollection<TItem> Build)
{
    /// <summary>Recognises a value whose runtime type is not exactly <see cref="Type"/>, but loses nothing by arriving as it.</summary>
    public Func<object, bool>? AlsoHolds { get; init; }

    /// <summary>Picks the kind to write in place of this one, for a type that has two.</summary>
    public Func<object, WriteContext, CollectionKind<TItem>?>? Instead { get; init; }

    /// <summary>Whether it finds an item by comparing order, where the others compare for equality.</summary>
    public bool IsSorted { get; init; }

    /// <summary>Set for a wrapper. The collection inside decides how items are found, and may be shared.</summary>
    public ReadOnlyView? View { get; init; }

    /// <summary>Set if building it compares or hashes objects, which in a cycle may still lack their members.</summary>
    public ObjectKeys<TItem>? ObjectKeys { get; init; }

    public Func<object, TItem[]> ItemsOf { get; init; } = value => [.. (IEnumerable<TItem>)value];

    /// <summary>The comparer, or null for the default. Refuses one that cannot travel.</summary>
    public Func<object, TItem[], WriteContext, object?> ComparerOf { get; init; } = (_, _, _) => null;

    /// <summary>The first of the kinds that fits the value. What a wrapper holds may be any of <paramref name="all"/>.</summary>
    public static CollectionKind<TItem> Of(object value, CollectionKind<TItem>[] kinds, CollectionKind<TItem>[] all, WriteContext context)
    {
        var type = value.GetType();
        foreach (var kind in kinds)
        {
            if (kind.Type == type && (kind.View is not { FindsItems: true } view || kind.SortsAs(view.Inside(value), all, context)))
                return kind.Instead?.Invoke(value, context) ?? kind;
        }

        foreach (var kind in kinds)
        {
            if (kind.AlsoHolds?.Invoke(value) == true)
                return kind;
        }

        throw CollectionRefusals.Unknown(value, context);
    }

    /// <summary>Builds it, also inside a cycle.</summary>
    public object Make(TItem[] items, object? comparer, ReadContext context) =>
        ObjectKeys?.Build(Build, items, comparer, context) ?? Build(items, comparer, context);

    /// <summary>The kind of a read-only wrapper, which arrives around a collection of this kind with the comparer that it had.</summary>
    public CollectionKind<TItem> Wrapped<[DynamicallyAccessedMembers(FieldCopier.Fields)] TWrapper, TInner>(
        CollectionCode code, Func<TInner, TWrapper> wrap, Func<TWrapper, TInner> unwrap, Func<CollectionKind<TItem>[]> all)
        where TWrapper : notnull
        where TInner : notnull =>
        new(code, typeof(TWrapper), (items, comparer, context) => wrap((TInner)Build(items, comparer, context)))
        {
            IsSorted = IsSorted,
            View = new(value => unwrap((TWrapper)value), inner => wrap((TInner)inner), FindsItems: true),
            ObjectKeys = ObjectKeys?.In(typeof(TWrapper)),
            ComparerOf = (value, items, context) =>
            {
                var inner = unwrap((TWrapper)value);
                return Of(inner, all(), all(), context).ComparerOf(inner, items, context);
            },
        };

    private bool SortsAs(object other, CollectionKind<TItem>[] all, WriteContext context) =>
        Of(other, all, all, context).IsSorted == IsSorted;
}

/// <summary>How to see through a wrapper, and how to put one around a collection.</summary>
internal sealed record ReadOnlyView(Func<object, object> Inside, Func<object, object> Around, bool FindsItems);

internal static class CollectionRefusals
{
    public static SafeTaskSerializationException Unknown(object value, WriteContext context) => context.Refuse(
        $"it holds a {WriteContext.NameOf(value.GetType())}, which is a lazy query, a view or a collection type of its own, "
        + "and would not arrive as it is. Copy it into a standard collection first, with ToList() or ToDictionary().");
}
