using System.Collections.Immutable;
using System.Collections.ObjectModel;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Any collection with a <see cref="CollectionKind{TItem}"/>. The first kind that fits the declared type, with the default
/// comparer, is written as its bare items. Anything else gets a <see cref="CollectionHeader"/>, and so keeps its type and comparer.
/// </summary>
internal sealed class CollectionFormatter<TCollection, TItem>(Formatter<TItem> item, CollectionKind<TItem>[] allKinds)
    : ContainerFormatter<TCollection>
    where TCollection : class
{
    private readonly CollectionKind<TItem>[] _allKinds = allKinds;
    private readonly CollectionKind<TItem>[] _kinds = Array.FindAll(allKinds, kind => typeof(TCollection).IsAssignableFrom(kind.Type));

    protected override Type Family { get; } = typeof(TItem);

    /// <summary>Formats the collection behind a wrapper.</summary>
    private Formatter<IEnumerable<TItem>?> Viewed => field ??= new CollectionFormatter<IEnumerable<TItem>, TItem>(item, _allKinds);

    protected override bool HasIdentity(TCollection value) => !IsEmptyForGood(value);

    protected override void WriteContents(ref WireWriter writer, TCollection value, WriteContext context)
    {
        var kind = CollectionKind<TItem>.Of(value, _kinds, _allKinds, context);
        if (context.Graph is { } graph && ViewedBy(value, kind) is { } viewed && !graph.TryClaim(viewed, Family))
        {
            if (kind.Code == CollectionCode.Collection)
                context.NeedFormat(3, "a Collection around a list that is shared");
            new CollectionHeader(kind.Code, Comparer: null).Write(ref writer);
            Viewed.Write(ref writer, viewed, context);
            return;
        }

        if (kind.Code == CollectionCode.ObservedCollection)
            context.NeedFormat(3, "an ObservableCollection with a subscriber in the value");

        var items = kind.ItemsOf(value);
        var comparer = kind.ComparerOf(value, items, context);
        if (kind != _kinds[0] || comparer is not null)
            new CollectionHeader(kind.Code, comparer).Write(ref writer);
        item.WriteMany(ref writer, items, context);
    }

    protected override TCollection ReadContents(ref WireReader reader, ReadContext context)
    {
        if (!CollectionHeader.TryRead(ref reader, out var header))
            return ReadItems(ref reader, _kinds[0], comparer: null, context);

        foreach (var kind in _kinds)
        {
            if (kind.Code != header.Kind)
                continue;

            return kind.View is { } view && context.IsReference(ref reader)
                ? (TCollection)view.Around(Viewed.Read(ref reader, context)!)
                : ReadItems(ref reader, kind, header.Comparer, context);
        }

        throw context.Corrupt();
    }

    // The framework has one of each of these for everyone, so that two members hold it says nothing.
    private static bool IsEmptyForGood(object value) => value switch
    {
        ReadOnlyCollection<TItem> view => view == ReadOnlyCollection<TItem>.Empty,
        ReadOnlySet<TItem> view => view == ReadOnlySet<TItem>.Empty,
        ICollection<TItem> items => items is { IsReadOnly: true, Count: 0 },
        IImmutableQueue<TItem> queue => queue.IsEmpty,
        IImmutableStack<TItem> stack => stack.IsEmpty,
        _ => false,
    };

    private IEnumerable<TItem>? ViewedBy(object value, CollectionKind<TItem> kind)
    {
        if (kind.View is not { } view || value.GetType() != kind.Type)
            return null;

        var viewed = view.Inside(value);
        foreach (var known in _allKinds)
        {
            if (known.Type == viewed.GetType() && !IsEmptyForGood(viewed))
                return (IEnumerable<TItem>)viewed;
        }

        return null;
    }

    private TCollection ReadItems(ref WireReader reader, CollectionKind<TItem> kind, object? comparer, ReadContext context)
    {
        var items = item.ReadMany(ref reader, context);
        return (TCollection)(kind.ObjectKeys?.Build(kind.Build, items, comparer, context) ?? kind.Build(items, comparer, context));
    }
}

/// <summary>The entries of a dictionary, which together make a MessagePack map.</summary>
internal sealed class EntryFormatter<TKey, TValue>(Formatter<TKey> key, Formatter<TValue> entryValue)
    : WireFormatter<KeyValuePair<TKey, TValue>>
{
    public override void Write(ref WireWriter writer, KeyValuePair<TKey, TValue> value, WriteContext context)
    {
        key.Write(ref writer, value.Key, context);
        entryValue.Write(ref writer, value.Value, context);
    }

    public override KeyValuePair<TKey, TValue> Read(ref WireReader reader, ReadContext context) =>
        new(key.Read(ref reader, context), entryValue.Read(ref reader, context));

    internal override void WriteMany(ref WireWriter writer, ReadOnlySpan<KeyValuePair<TKey, TValue>> items, WriteContext context)
    {
        writer.WriteMapHeader(items.Length);
        WriteItems(ref writer, items, context);
    }

    internal override KeyValuePair<TKey, TValue>[] ReadMany(ref WireReader reader, ReadContext context) =>
        ReadItems(ref reader, reader.ReadMapHeader(), context);
}
