using System.Collections.Immutable;
using System.Collections.ObjectModel;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Any collection with a <see cref="CollectionKind{TItem}"/>. The first kind that fits the declared type, with the default
/// comparer, is written as its bare items. Anything else gets a <see cref="CollectionHeader"/>, and so keeps its type and comparer.
/// </summary>
internal sealed class CollectionFormatter<TCollection, TItem>(Formatter<TItem> item, CollectionKind<TItem>[] allKinds)
    : ContainerFormatter<TCollection>, ISubtypeList
    where TCollection : class
{
    private readonly CollectionKind<TItem>[] _allKinds = allKinds;
    private readonly CollectionKind<TItem>[] _kinds = Array.FindAll(allKinds, kind => typeof(TCollection).IsAssignableFrom(kind.Type));

    private readonly Type _item = typeof(TItem);
    private readonly bool _isCovariant = typeof(TCollection).IsInterface && typeof(TItem) is { IsSealed: false } or { IsArray: true };

    private CovariantItems<TItem> Covariant => field ??= new(item);

    /// <summary>Formats the collection behind a wrapper.</summary>
    private Formatter<IEnumerable<TItem>?> Viewed => field ??= new CollectionFormatter<IEnumerable<TItem>, TItem>(item, _allKinds);

    public Subtype[] ListSubtypes() => Array.ConvertAll(_kinds, kind => Subtype.Named(kind.Type));

    internal override Type FamilyOf(TCollection value, WriteContext context) =>
        SubtypeIn(value, context) is { } subtype ? Covariant.FamilyOf(subtype, value, context) : _item;

    protected override bool HasIdentity(TCollection value) => !IsEmptyForGood(value);

    protected override void WriteContents(ref WireWriter writer, TCollection value, WriteContext context)
    {
        var (family, key, kinds, allKinds) = (_item, default(int?), _kinds, _allKinds);
        if (SubtypeIn(value, context) is { } subtype && (key = Covariant.KeyOf(subtype, value, context)) is not null)
            kinds = allKinds = KindsOf(family = subtype);

        var kind = CollectionKind<TItem>.Of(value, kinds, allKinds, context);
        if (context.Graph is { } graph && ViewedBy(value, kind, allKinds) is { } viewed && !graph.TryClaim(viewed, family))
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
        if (kind.Code != _kinds[0].Code || comparer is not null)
            new CollectionHeader(kind.Code, comparer).Write(ref writer);
        if (typeof(TItem).IsValueType || key is null)
            item.WriteMany(ref writer, items, context);
        else
            Covariant.Write(ref writer, items, key, context);
    }

    protected override TCollection ReadContents(ref WireReader reader, ReadContext context)
    {
        if (!CollectionHeader.TryRead(ref reader, out var header))
            header = new(_kinds[0].Code, Comparer: null);

        var kind = Find(header.Kind, _kinds) ?? throw context.Corrupt();
        if (kind.View is not null && context.IsReference(ref reader))
        {
            var viewed = Viewed.Read(ref reader, context)!;
            return (TCollection)ForItemsOf(viewed, kind).View!.Around(viewed);
        }

        var items = typeof(TItem).IsValueType ? item.ReadMany(ref reader, context) : Covariant.Read(ref reader, context);
        return (TCollection)ForItemsOf(items, kind).Make(items, header.Comparer, context);
    }

    private static CollectionKind<TItem>? Find(CollectionCode code, CollectionKind<TItem>[] kinds)
    {
        foreach (var kind in kinds)
        {
            if (kind.Code == code)
                return kind;
        }

        return null;
    }

    // The test lets Native AOT leave the rest out for a struct.
    private static CollectionKind<TItem>[] KindsOf(Type subtype) => typeof(TItem).IsValueType ? [] : CovariantKinds.Of<TItem>(subtype);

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

    private static IEnumerable<TItem>? ViewedBy(object value, CollectionKind<TItem> kind, CollectionKind<TItem>[] allKinds)
    {
        if (kind.View is not { } view || value.GetType() != kind.Type)
            return null;

        var viewed = view.Inside(value);
        foreach (var known in allKinds)
        {
            if (known.Type == viewed.GetType() && !IsEmptyForGood(viewed))
                return (IEnumerable<TItem>)viewed;
        }

        return null;
    }

    /// <summary>Refuses what is no known collection of that subtype, so that no lazy query runs in search of its first item.</summary>
    private Type? SubtypeIn(TCollection value, WriteContext context)
    {
        if (typeof(TItem).IsValueType || !_isCovariant || CovariantItems<TItem>.SubtypeIn(value) is not { } subtype)
            return null;

        var kinds = KindsOf(subtype);
        CollectionKind<TItem>.Of(value, kinds, kinds, context);
        return subtype;
    }

    /// <summary>The same kind of collection, with the real item type of another.</summary>
    private CollectionKind<TItem> ForItemsOf(object other, CollectionKind<TItem> kind) =>
        !typeof(TItem).IsValueType && _isCovariant && other.GetType() != typeof(TItem[])
        && CovariantItems<TItem>.SubtypeIn(other) is { } subtype
            ? Find(kind.Code, KindsOf(subtype))!
            : kind;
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
