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

    protected override void WriteContents(ref WireWriter writer, TCollection value, WriteContext context)
    {
        var kind = CollectionKind<TItem>.Of(value, _kinds, _allKinds, context);
        var items = kind.ItemsOf(value);
        var comparer = kind.ComparerOf(value, items, context);
        if (kind != _kinds[0] || comparer is not null)
            new CollectionHeader(kind.Code, comparer).Write(ref writer);
        item.WriteMany(ref writer, items, context);
    }

    protected override TCollection ReadContents(ref WireReader reader, ReadContext context)
    {
        if (!CollectionHeader.TryRead(ref reader, out var header))
            return (TCollection)_kinds[0].Build(item.ReadMany(ref reader, context), null, context);

        foreach (var kind in _kinds)
        {
            if (kind.Code == header.Kind)
                return (TCollection)kind.Build(item.ReadMany(ref reader, context), header.Comparer, context);
        }

        throw context.Corrupt();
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
