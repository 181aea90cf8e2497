using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>The collections other than dictionaries. The order is part of the format: it picks each interface's bare kind.</summary>
internal static class SequenceKinds<T>
{
    private static readonly CollectionKind<T> HashSet = MakeHashSet();

    private static readonly CollectionKind<T> SortedSet =
        Sorted<SortedSet<T>>(CollectionCode.SortedSet, set => set.Comparer, (items, order) => new(items, order));

    private static readonly CollectionKind<T> Observed = new(
        CollectionCode.ObservedCollection, typeof(ObservableCollection<T>), (items, _, context) => Subscribers<T>.Guarded(items, context));

    public static readonly CollectionKind<T>[] All =
    [
        Plain(CollectionCode.List, items => new List<T>(items)),
        Plain(CollectionCode.Array, items => items) with { AlsoHolds = value => value is T[] },
        HashSet,
        SortedSet,
        Plain(CollectionCode.Queue, items => new Queue<T>(items)),
        Plain(CollectionCode.Stack, items => new Stack<T>(Reversed(items))),
        Plain(CollectionCode.LinkedList, items => new LinkedList<T>(items)),
        Plain(CollectionCode.Collection, items => new Collection<T>([.. items])) with
        {
            View = new(view => Unwrap((Collection<T>)view), list => new Collection<T>((IList<T>)list), FindsItems: false),
        },
        Plain(CollectionCode.ObservableCollection, items => new ObservableCollection<T>(items)) with
        {
            Instead = (value, context) => Subscribers<T>.AreInValue((ObservableCollection<T>)value, context) ? Observed : null,
        },
        Plain(CollectionCode.ReadOnlyCollection, items => new ReadOnlyCollection<T>(items)) with
        {
            AlsoHolds = IsCollectionExpression,
            View = new(view => Unwrap((ReadOnlyCollection<T>)view), list => new ReadOnlyCollection<T>((IList<T>)list), FindsItems: false),
        },
        ReadOnly(CollectionCode.ReadOnlySet, HashSet),
        ReadOnly(CollectionCode.ReadOnlySortedSet, SortedSet),
        Plain(CollectionCode.ConcurrentQueue, items => new ConcurrentQueue<T>(items)),
        Plain(CollectionCode.ConcurrentStack, items => new ConcurrentStack<T>(Reversed(items))),
        Plain(CollectionCode.ConcurrentBag, items => new ConcurrentBag<T>(Reversed(items))),
        Plain(CollectionCode.ImmutableList, items => ImmutableList.Create(items)),
        Plain(CollectionCode.ImmutableArray, ImmutableCollectionsMarshal.AsImmutableArray),
        Hashed<ImmutableHashSet<T>>(CollectionCode.ImmutableHashSet, set => set.KeyComparer, set => set.ToImmutableHashSet(set.Comparer)),
        Sorted<ImmutableSortedSet<T>>(
            CollectionCode.ImmutableSortedSet, set => set.KeyComparer, (items, order) => items.ToImmutableSortedSet(order)),
        Plain(CollectionCode.ImmutableQueue, items => ImmutableQueue.Create(items)),
        Plain(CollectionCode.ImmutableStack, items => ImmutableStack.Create(Reversed(items))),
        Hashed<FrozenSet<T>>(CollectionCode.FrozenSet, set => set.Comparer, set => set.ToFrozenSet(set.Comparer))
            with { AlsoHolds = value => value is FrozenSet<T> },
        Plain(CollectionCode.ArraySegment, items => new ArraySegment<T>(items)),
        Observed,
    ];

    /// <summary>One kind alone, for which Native AOT need not compile all the others.</summary>
    public static CollectionKind<T> MakeHashSet() => Hashed<HashSet<T>>(CollectionCode.HashSet, set => set.Comparer, set => set);

    private static CollectionKind<T> Plain<TCollection>(CollectionCode code, Func<T[], TCollection> build)
        where TCollection : notnull =>
        new(code, typeof(TCollection), (items, _, _) => build(items))
        {
            AlsoHolds = value => IsCovariant(value.GetType(), typeof(TCollection)),
        };

    private static CollectionKind<T> Hashed<[DynamicallyAccessedMembers(FieldCopier.Fields)] TSet>(
        CollectionCode code, Func<TSet, IEqualityComparer<T>?> comparerOf, Func<HashSet<T>, TSet> convert)
        where TSet : notnull =>
        new(code, typeof(TSet), (items, comparer, context) => convert(BuildSet(items, (IEqualityComparer<T>?)comparer, context)))
        {
            ObjectKeys = ObjectKeys<T>.For(typeof(TSet), item => item, isSorted: false),
            ComparerOf = (value, items, context) => HashedKeys.Vet(items, item => item, comparerOf((TSet)value), context),
        };

    private static CollectionKind<T> Sorted<[DynamicallyAccessedMembers(FieldCopier.Fields)] TSet>(
        CollectionCode code, Func<TSet, IComparer<T>> comparerOf, Func<T[], IComparer<T>?, TSet> build)
        where TSet : notnull =>
        new(code, typeof(TSet), (items, comparer, context) => build(items, SortedKeys.Restore(items, item => item, comparer, context)))
        {
            IsSorted = true,
            ObjectKeys = ObjectKeys<T>.For(typeof(TSet), item => item, isSorted: true),
            ComparerOf = (value, items, context) => SortedKeys.Vet(items, item => item, comparerOf((TSet)value), context),
        };

    private static CollectionKind<T> ReadOnly(CollectionCode code, CollectionKind<T> inner) =>
        inner.Wrapped<ReadOnlySet<T>, ISet<T>>(code, set => new(set), Unwrap, () => All);

    private static HashSet<T> BuildSet(T[] items, IEqualityComparer<T>? comparer, ReadContext context)
    {
        var set = new HashSet<T>(HashedKeys.SafeCapacity(items, item => item, comparer, context), comparer);
        foreach (var item in items)
        {
            if (!set.Add(item))
                throw HashedKeys.Duplicate(context);
        }

        return set;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Set")]
    private static extern ISet<T> Unwrap(ReadOnlySet<T> wrapper);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Items")]
    private static extern IList<T> Unwrap(ReadOnlyCollection<T> wrapper);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Items")]
    private static extern IList<T> Unwrap(Collection<T> wrapper);

    // Behind a read-only interface, the compiler makes a collection expression into a type of its own.
    private static bool IsCollectionExpression(object value) =>
        value.GetType().Name.StartsWith("<>z__ReadOnly", StringComparison.Ordinal)
        || IsCovariant(value.GetType(), typeof(ReadOnlyCollection<T>));

    // Where the bytes cannot name Circle, a List<Circle> behind IReadOnlyList<Shape> arrives as a List<Shape>.
    private static bool IsCovariant(Type actual, Type kind) =>
        actual.IsGenericType && kind.IsGenericType && actual.GetGenericTypeDefinition() == kind.GetGenericTypeDefinition();

    private static T[] Reversed(T[] items)
    {
        Array.Reverse(items);
        return items;
    }
}

internal static class PriorityQueueKind
{
    /// <summary>Adding the entries in the order of the heap rebuilds that heap, so equal priorities leave in the same order.</summary>
    public static CollectionKind<(TElement, TPriority)> Of<TElement, TPriority>() =>
        new(CollectionCode.PriorityQueue, typeof(PriorityQueue<TElement, TPriority>),
            (items, comparer, context) => Build(items, (IComparer<TPriority>?)comparer, context))
        {
            ObjectKeys = ObjectKeys<(TElement, TPriority Priority)>.For(
                typeof(PriorityQueue<TElement, TPriority>), entry => entry.Priority, isSorted: true),
            ItemsOf = value => [.. ((PriorityQueue<TElement, TPriority>)value).UnorderedItems],
            ComparerOf = (value, _, context) =>
                TravellingComparer.Of(((PriorityQueue<TElement, TPriority>)value).Comparer, Comparer<TPriority>.Default, context),
        };

    private static PriorityQueue<TElement, TPriority> Build<TElement, TPriority>(
        (TElement, TPriority Priority)[] entries, IComparer<TPriority>? comparer, ReadContext context)
    {
        if (context.HasSharedObjects)
            KeyGuard.RequireComparable(entries, entry => entry.Priority, comparer, areInOrder: false);

        var queue = new PriorityQueue<TElement, TPriority>(entries.Length, comparer);
        foreach (var (element, priority) in entries)
            queue.Enqueue(element, priority);
        return queue;
    }
}
