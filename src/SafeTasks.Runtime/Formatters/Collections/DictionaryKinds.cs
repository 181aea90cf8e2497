using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Collections;

/// <summary>The dictionaries. The order is part of the format: it picks each interface's bare kind.</summary>
internal static class DictionaryKinds<TKey, TValue>
    where TKey : notnull
{
    // A ConcurrentDictionary may grow once it is a quarter full, to a size at which nobody has counted the collisions.
    private const int ConcurrentBucketsPerKey = 5;

    private static readonly CollectionKind<KeyValuePair<TKey, TValue>> Dictionary = MakeDictionary();

    private static readonly CollectionKind<KeyValuePair<TKey, TValue>> SortedDictionary = Sorted<SortedDictionary<TKey, TValue>>(
        CollectionCode.SortedDictionary,
        (map, _) => map.Comparer,
        (entries, order) => Filled(new SortedDictionary<TKey, TValue>(order), entries));

    public static readonly CollectionKind<KeyValuePair<TKey, TValue>>[] All =
    [
        Dictionary,
        SortedDictionary,
        Sorted<SortedList<TKey, TValue>>(
            CollectionCode.SortedList,
            (map, _) => map.Comparer,
            (entries, order) => Filled(new SortedList<TKey, TValue>(entries.Length, order), entries)),
        Hashed<OrderedDictionary<TKey, TValue>>(
            CollectionCode.OrderedDictionary,
            (map, _) => map.Comparer,
            map => Filled(new OrderedDictionary<TKey, TValue>(map.Capacity, map.Comparer), map)),
        ReadOnly(CollectionCode.ReadOnlyDictionary, Dictionary),
        ReadOnly(CollectionCode.ReadOnlySortedDictionary, SortedDictionary),
        new(CollectionCode.ConcurrentDictionary, typeof(ConcurrentDictionary<TKey, TValue>), BuildConcurrent)
        {
            ObjectKeys = KeysOf(typeof(ConcurrentDictionary<TKey, TValue>), isSorted: false),
            ItemsOf = value => ((ConcurrentDictionary<TKey, TValue>)value).ToArray(),
            ComparerOf = (value, entries, context) =>
                HashedKeys.Vet(entries, KeyOf, ((ConcurrentDictionary<TKey, TValue>)value).Comparer, context),
        },
        Hashed<ImmutableDictionary<TKey, TValue>>(
            CollectionCode.ImmutableDictionary,
            (map, context) => WithDefaultValueComparer(map.KeyComparer, map.ValueComparer, context),
            map => map.ToImmutableDictionary(map.Comparer)),
        Sorted<ImmutableSortedDictionary<TKey, TValue>>(
            CollectionCode.ImmutableSortedDictionary,
            (map, context) => WithDefaultValueComparer(map.KeyComparer, map.ValueComparer, context),
            (entries, order) => entries.ToImmutableSortedDictionary(order)),
        Hashed<FrozenDictionary<TKey, TValue>>(
            CollectionCode.FrozenDictionary,
            (map, _) => map.Comparer,
            map => map.ToFrozenDictionary(map.Comparer)) with { AlsoHolds = value => value is FrozenDictionary<TKey, TValue> },
    ];

    /// <summary>One kind alone, for which Native AOT need not compile all the others.</summary>
    public static CollectionKind<KeyValuePair<TKey, TValue>> MakeDictionary() =>
        Hashed<Dictionary<TKey, TValue>>(CollectionCode.Dictionary, (map, _) => map.Comparer, map => map);

    private static CollectionKind<KeyValuePair<TKey, TValue>> Hashed<[DynamicallyAccessedMembers(FieldCopier.Fields)] TMap>(
        CollectionCode code,
        Func<TMap, WriteContext, IEqualityComparer<TKey>?> comparerOf,
        Func<Dictionary<TKey, TValue>, TMap> convert)
        where TMap : notnull =>
        new(code, typeof(TMap), (entries, comparer, context) => convert(Build(entries, (IEqualityComparer<TKey>?)comparer, context)))
        {
            ObjectKeys = KeysOf(typeof(TMap), isSorted: false),
            ComparerOf = (value, entries, context) => HashedKeys.Vet(entries, KeyOf, comparerOf((TMap)value, context), context),
        };

    private static CollectionKind<KeyValuePair<TKey, TValue>> Sorted<[DynamicallyAccessedMembers(FieldCopier.Fields)] TMap>(
        CollectionCode code,
        Func<TMap, WriteContext, IComparer<TKey>> comparerOf,
        Func<KeyValuePair<TKey, TValue>[], IComparer<TKey>?, TMap> build)
        where TMap : notnull =>
        new(code, typeof(TMap), (entries, comparer, context) => build(entries, SortedKeys.Restore(entries, KeyOf, comparer, context)))
        {
            IsSorted = true,
            ObjectKeys = KeysOf(typeof(TMap), isSorted: true),
            ComparerOf = (value, entries, context) => SortedKeys.Vet(entries, KeyOf, comparerOf((TMap)value, context), context),
        };

    private static CollectionKind<KeyValuePair<TKey, TValue>> ReadOnly(
        CollectionCode code, CollectionKind<KeyValuePair<TKey, TValue>> inner) =>
        inner.Wrapped<ReadOnlyDictionary<TKey, TValue>, IDictionary<TKey, TValue>>(code, map => new(map), Unwrap, () => All);

    private static Dictionary<TKey, TValue> Build(
        KeyValuePair<TKey, TValue>[] entries, IEqualityComparer<TKey>? comparer, ReadContext context)
    {
        var map = new Dictionary<TKey, TValue>(HashedKeys.SafeCapacity(entries, KeyOf, comparer, context), comparer);
        foreach (var (key, value) in entries)
        {
            if (!map.TryAdd(key, value))
                throw HashedKeys.Duplicate(context);
        }

        return map;
    }

    private static ConcurrentDictionary<TKey, TValue> BuildConcurrent(
        KeyValuePair<TKey, TValue>[] entries, object? travelled, ReadContext context)
    {
        var comparer = (IEqualityComparer<TKey>?)travelled;
        var capacity = HashedKeys.SafeCapacity(entries, KeyOf, comparer, context, ConcurrentBucketsPerKey);
        return Filled(new ConcurrentDictionary<TKey, TValue>(concurrencyLevel: -1, capacity, comparer), entries);
    }

    private static TMap Filled<TMap>(TMap map, IEnumerable<KeyValuePair<TKey, TValue>> entries)
        where TMap : IDictionary<TKey, TValue>
    {
        foreach (var (key, value) in entries)
            map.Add(key, value);
        return map;
    }

    private static TKey KeyOf(KeyValuePair<TKey, TValue> entry) => entry.Key;

    private static ObjectKeys<KeyValuePair<TKey, TValue>>? KeysOf(
        [DynamicallyAccessedMembers(FieldCopier.Fields)] Type map, bool isSorted) =>
        ObjectKeys<KeyValuePair<TKey, TValue>>.For(map, KeyOf, isSorted);

    private static TComparer WithDefaultValueComparer<TComparer>(TComparer keys, IEqualityComparer<TValue> values, WriteContext context) =>
        ReferenceEquals(values, EqualityComparer<TValue>.Default)
            ? keys
            : throw context.Refuse("its value comparer cannot travel. Use the default one, with WithComparers.");

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Dictionary")]
    private static extern IDictionary<TKey, TValue> Unwrap(ReadOnlyDictionary<TKey, TValue> wrapper);
}
