using System.Collections;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// A member that may hold a collection of a subtype, as an <c>IReadOnlyList&lt;Shape&gt;</c> holds a <c>List&lt;Circle&gt;</c>.
/// If the value also reaches that collection as what it is, the member arrives as that one. If it does so only later, the reader
/// cannot make the collection yet, and the member arrives as a view that shows it.
/// </summary>
internal sealed class CovariantFormatter<TCollection, TItem>(Formatter<TCollection?> plain) : WireFormatter<TCollection?>
    where TCollection : class
{
    private static readonly bool TakesViews = typeof(TCollection).IsAssignableFrom(typeof(LiveView<TItem>));

    public static Formatter<TCollection?> Around(Formatter<TCollection?> plain) =>
        !typeof(TItem).IsValueType && !typeof(TItem).IsSealed && (TakesViews || typeof(TCollection).IsArray)
            ? new CovariantFormatter<TCollection, TItem>(plain)
            : plain;

    public override void Write(ref WireWriter writer, TCollection? value, WriteContext context)
    {
        if (value is LiveView<TItem> view)
            value = (TCollection)view.Items;

        var isReferred = context.Graph is { } graph && SubtypeIn(value) is { } subtype
            && graph.TryReferToCovariant(ref writer, value!, subtype, TakesViews, context);
        if (!isReferred)
            plain.Write(ref writer, value, context);
    }

    public override TCollection? Read(ref WireReader reader, ReadContext context)
    {
        if (context.Graph is not { } graph || !reader.TryReadMark(Extension.View, out var name, out var values))
            return plain.Read(ref reader, context);

        context.Require(values == 1 && TakesViews);
        var copy = (IEnumerable<TItem>?)plain.Read(ref reader, context) ?? throw context.Corrupt();
        return (TCollection)graph.ViewOf(name, new LiveView<TItem>(copy));
    }

    private static Type? SubtypeIn(object? collection)
    {
        if (collection is null or (ICollection<TItem> and not Array))
            return null;

        var type = collection.GetType();
        var item = type.GetElementType() ?? (type.GenericTypeArguments is [var only] ? only : null);
        return item == typeof(TItem) ? null : item;
    }
}

/// <summary>Shows the items that came with it, until the collection that they are from has been read.</summary>
internal sealed class LiveView<T>(IEnumerable<T> copy) : IReadOnlyList<T>, ICollectionView
{
    public IEnumerable<T> Items { get; private set; } = copy;

    public int Count => Items is IReadOnlyCollection<T> counted ? counted.Count : Items.Count();

    public T this[int index] => Items is IReadOnlyList<T> list ? list[index] : Items.ElementAt(index);

    public bool TryShow(object collection)
    {
        Items = collection as IEnumerable<T> ?? Items;
        return Items == collection;
    }

    public IEnumerator<T> GetEnumerator() => Items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
