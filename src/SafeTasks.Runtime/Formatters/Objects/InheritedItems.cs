using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Collections;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.CompilerServices;

/// <summary>
/// Ships the collection that a class derives from. <c>Of</c> gives its items as a plain collection, and <c>Restore</c> gives the
/// new object what the framework's constructor would. No override of the class runs, so none can change anything.
/// </summary>
#pragma warning disable CS1591, CA1000 // The overloads differ only in the collection, and an accessor needs a generic class.
public static class InheritedItems<T>
{
    public static List<T> Of(List<T> source) => Copy(source.GetEnumerator());

    public static IList<T> Of(Collection<T> source) =>
        (source is ObservableCollection<T> observable ? Subscribers<T>.CopyIfAny(observable, ItemsOf(source)) : null) ?? ItemsOf(source);

    public static IList<T> Of(ReadOnlyCollection<T> source) => ItemsOf(source);

    public static List<T> Of(Queue<T> source) => Copy(source.GetEnumerator());

    public static List<T> Of(Stack<T> source) => Copy(source.GetEnumerator());

    public static List<T> Of(LinkedList<T> source) => Copy(source.GetEnumerator());

    public static HashSet<T> Of(HashSet<T> source)
    {
        var items = Copy(source.GetEnumerator());
        KeyGuard.RequireHashable(items, item => item, source.Comparer);
        return new(items, source.Comparer);
    }

    public static SortedSet<T> Of(SortedSet<T> source)
    {
        var items = Copy(source.GetEnumerator());
        KeyGuard.RequireComparable(items, item => item, source.Comparer);
        return new(items, source.Comparer);
    }

    public static void Restore(List<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, items));

    public static void Restore(Collection<T> target, IList<T> items, ReadContext context) => context.WhenComplete(Turn.First, target, t =>
    {
        var observed = t is ObservableCollection<T> ? items as ObservableCollection<T> : null;
        Start(t, observed is null ? items : ItemsOf(observed));
        if (observed is not null)
            Subscribers<T>.MoveGuard(observed, (ObservableCollection<T>)t);
    });

    public static void Restore(ReadOnlyCollection<T> target, IList<T> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, items));

    public static void Restore(Queue<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, items));

    public static void Restore(Stack<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, Enumerable.Reverse(items)));

    public static void Restore(LinkedList<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, items));

    public static void Restore(HashSet<T> target, HashSet<T> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(SortedSet<T> target, SortedSet<T> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    // The class may implement IEnumerable<T> again, so the base class's own enumerator is used.
    internal static List<T> Copy(IEnumerator<T> items)
    {
        var copy = new List<T>();
        while (items.MoveNext())
            copy.Add(items.Current);
        return copy;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Items")]
    internal static extern IList<T> ItemsOf(Collection<T> source);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Items")]
    private static extern IList<T> ItemsOf(ReadOnlyCollection<T> source);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(List<T> target, IEnumerable<T> items);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(Collection<T> target, IList<T> items);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(ReadOnlyCollection<T> target, IList<T> items);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(Queue<T> target, IEnumerable<T> items);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(Stack<T> target, IEnumerable<T> items);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(LinkedList<T> target, IEnumerable<T> items);
}

/// <inheritdoc cref="InheritedItems{T}"/>
public static class InheritedItems<TKey, TValue>
    where TKey : notnull
{
    public static Dictionary<TKey, TValue> Of(Dictionary<TKey, TValue> source) => Hashed(Copy(source.GetEnumerator()), source.Comparer);

    public static Dictionary<TKey, TValue> Of(ConcurrentDictionary<TKey, TValue> source) => Hashed(source.ToArray(), source.Comparer);

    public static Dictionary<TKey, TValue> Of(OrderedDictionary<TKey, TValue> source) =>
        Hashed(Copy(source.GetEnumerator()), source.Comparer);

    public static SortedDictionary<TKey, TValue> Of(SortedDictionary<TKey, TValue> source) =>
        Sorted(Copy(source.GetEnumerator()), source.Comparer);

    public static SortedDictionary<TKey, TValue> Of(SortedList<TKey, TValue> source) =>
        Sorted(Copy(source.GetEnumerator()), source.Comparer);

    public static IDictionary<TKey, TValue> Of(ReadOnlyDictionary<TKey, TValue> source) => DictionaryOf(source);

    /// <summary>The items, and an empty set that carries the comparer.</summary>
    public static (List<TValue>, HashSet<TKey>) Of(KeyedCollection<TKey, TValue> source) =>
        ([.. InheritedItems<TValue>.ItemsOf(source)], new(source.Comparer));

    public static void Restore(Dictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(ConcurrentDictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(OrderedDictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(SortedDictionary<TKey, TValue> target, SortedDictionary<TKey, TValue> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(SortedList<TKey, TValue> target, SortedDictionary<TKey, TValue> items, ReadContext context) =>
        KeyedItems.Restore(target, () => new(items, items.Comparer), context);

    public static void Restore(ReadOnlyDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(Turn.First, target, t => Start(t, items ?? throw context.Corrupt()));

    public static void Restore(KeyedCollection<TKey, TValue> target, (List<TValue> Items, HashSet<TKey> Keys) state, ReadContext context)
    {
        context.WhenComplete(Turn.First, target, t =>
        {
            Start(t, state.Keys.Comparer);
            ((List<TValue>)InheritedItems<TValue>.ItemsOf(t)).AddRange(state.Items);
        });
        context.WhenComplete(Turn.UntilSettled, target, t =>
        {
            if (context.HasSharedObjects)
                KeyGuard.RequireHashable(state.Items, item => KeyOf(t, item), t.Comparer);
            if (state.Items.Count > 0)
                Index(t);
        });
    }

    private static List<KeyValuePair<TKey, TValue>> Copy(IEnumerator<KeyValuePair<TKey, TValue>> entries) =>
        InheritedItems<KeyValuePair<TKey, TValue>>.Copy(entries);

    private static Dictionary<TKey, TValue> Hashed(IReadOnlyList<KeyValuePair<TKey, TValue>> entries, IEqualityComparer<TKey> comparer)
    {
        KeyGuard.RequireHashable(entries, entry => entry.Key, comparer);
        return new(entries, comparer);
    }

    private static SortedDictionary<TKey, TValue> Sorted(List<KeyValuePair<TKey, TValue>> entries, IComparer<TKey> order)
    {
        KeyGuard.RequireComparable(entries, entry => entry.Key, order);
        var copy = new SortedDictionary<TKey, TValue>(order);
        entries.ForEach(entry => copy.Add(entry.Key, entry.Value));
        return copy;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "GetKeyForItem")]
    private static extern TKey KeyOf(KeyedCollection<TKey, TValue> source, TValue item);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Dictionary")]
    private static extern IDictionary<TKey, TValue> DictionaryOf(ReadOnlyDictionary<TKey, TValue> source);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "CreateDictionary")]
    private static extern void Index(KeyedCollection<TKey, TValue> target);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(KeyedCollection<TKey, TValue> target, IEqualityComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(ReadOnlyDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items);
}

file static class KeyedItems
{
    /// <summary>Gives the target the state of a copy of its items, and does so again whenever they may have been placed anew.</summary>
    public static void Restore<[DynamicallyAccessedMembers(FieldCopier.Fields)] T>(T target, Func<T> copy, ReadContext context)
        where T : class
    {
        if (context.IsInCycle)
            context.WhenComplete(Turn.First, target, Fill);
        context.WhenComplete(Turn.UntilSettled, target, Fill);

        void Fill(T complete) => Copier<T>.Instance.Copy(copy(), complete);
    }

    private static class Copier<[DynamicallyAccessedMembers(FieldCopier.Fields)] T>
    {
        public static readonly FieldCopier Instance = new(typeof(T));
    }
}
