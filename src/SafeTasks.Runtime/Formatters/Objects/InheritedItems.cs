using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;

namespace SafeTasks.CompilerServices;

/// <summary>
/// Ships the collection that a class derives from. <c>Of</c> gives its items as a plain collection, and <c>Restore</c> runs the
/// framework's constructor on the new object. No override of the class runs, so none can change or repeat anything.
/// </summary>
#pragma warning disable CS1591, CA1000 // The overloads differ only in the collection, and an accessor needs a generic class.
public static class InheritedItems<T>
{
    public static List<T> Of(List<T> source) => Copy(source.GetEnumerator());

    public static IList<T> Of(Collection<T> source) => ItemsOf(source);

    public static IList<T> Of(ReadOnlyCollection<T> source) => ItemsOf(source);

    public static List<T> Of(Queue<T> source) => Copy(source.GetEnumerator());

    public static List<T> Of(Stack<T> source) => Copy(source.GetEnumerator());

    public static List<T> Of(LinkedList<T> source) => Copy(source.GetEnumerator());

    public static HashSet<T> Of(HashSet<T> source) => new(Copy(source.GetEnumerator()), source.Comparer);

    public static SortedSet<T> Of(SortedSet<T> source) => new(Copy(source.GetEnumerator()), source.Comparer);

    public static void Restore(List<T> target, List<T> items, ReadContext context) => context.WhenComplete(target, t => Start(t, items));

    public static void Restore(Collection<T> target, IList<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items));

    public static void Restore(ReadOnlyCollection<T> target, IList<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items));

    public static void Restore(Queue<T> target, List<T> items, ReadContext context) => context.WhenComplete(target, t => Start(t, items));

    public static void Restore(Stack<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, Enumerable.Reverse(items)));

    public static void Restore(LinkedList<T> target, List<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items));

    public static void Restore(HashSet<T> target, HashSet<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(SortedSet<T> target, SortedSet<T> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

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

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(HashSet<T> target, IEnumerable<T> items, IEqualityComparer<T>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(SortedSet<T> target, IEnumerable<T> items, IComparer<T>? comparer);
}

/// <inheritdoc cref="InheritedItems{T}"/>
public static class InheritedItems<TKey, TValue>
    where TKey : notnull
{
    public static Dictionary<TKey, TValue> Of(Dictionary<TKey, TValue> source) => new(Copy(source.GetEnumerator()), source.Comparer);

    public static Dictionary<TKey, TValue> Of(ConcurrentDictionary<TKey, TValue> source) => new(source.ToArray(), source.Comparer);

    public static Dictionary<TKey, TValue> Of(OrderedDictionary<TKey, TValue> source) => new(Copy(source.GetEnumerator()), source.Comparer);

    public static SortedDictionary<TKey, TValue> Of(SortedDictionary<TKey, TValue> source) =>
        Sorted(source.GetEnumerator(), source.Comparer);

    public static SortedDictionary<TKey, TValue> Of(SortedList<TKey, TValue> source) => Sorted(source.GetEnumerator(), source.Comparer);

    public static IDictionary<TKey, TValue> Of(ReadOnlyDictionary<TKey, TValue> source) => DictionaryOf(source);

    /// <summary>The items, and an empty set that carries the comparer.</summary>
    public static (List<TValue>, HashSet<TKey>) Of(KeyedCollection<TKey, TValue> source) =>
        ([.. InheritedItems<TValue>.ItemsOf(source)], new(source.Comparer));

    public static void Restore(Dictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(ConcurrentDictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(OrderedDictionary<TKey, TValue> target, Dictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(SortedDictionary<TKey, TValue> target, SortedDictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(SortedList<TKey, TValue> target, SortedDictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items, items.Comparer));

    public static void Restore(ReadOnlyDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items, ReadContext context) =>
        context.WhenComplete(target, t => Start(t, items ?? throw context.Corrupt()));

    public static void Restore(KeyedCollection<TKey, TValue> target, (List<TValue> Items, HashSet<TKey> Keys) state, ReadContext context) =>
        context.WhenComplete(target, t =>
        {
            Start(t, state.Keys.Comparer);
            ((List<TValue>)InheritedItems<TValue>.ItemsOf(t)).AddRange(state.Items);
            if (state.Items.Count > 0)
                Index(t);
        });

    private static List<KeyValuePair<TKey, TValue>> Copy(IEnumerator<KeyValuePair<TKey, TValue>> entries) =>
        InheritedItems<KeyValuePair<TKey, TValue>>.Copy(entries);

    private static SortedDictionary<TKey, TValue> Sorted(IEnumerator<KeyValuePair<TKey, TValue>> entries, IComparer<TKey> order)
    {
        var copy = new SortedDictionary<TKey, TValue>(order);
        while (entries.MoveNext())
            copy.Add(entries.Current.Key, entries.Current.Value);
        return copy;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Dictionary")]
    private static extern IDictionary<TKey, TValue> DictionaryOf(ReadOnlyDictionary<TKey, TValue> source);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "CreateDictionary")]
    private static extern void Index(KeyedCollection<TKey, TValue> target);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(KeyedCollection<TKey, TValue> target, IEqualityComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(Dictionary<TKey, TValue> target, IDictionary<TKey, TValue> items, IEqualityComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(
        ConcurrentDictionary<TKey, TValue> target, IEnumerable<KeyValuePair<TKey, TValue>> items, IEqualityComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(
        OrderedDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items, IEqualityComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(SortedDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items, IComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(SortedList<TKey, TValue> target, IDictionary<TKey, TValue> items, IComparer<TKey>? comparer);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = ".ctor")]
    private static extern void Start(ReadOnlyDictionary<TKey, TValue> target, IDictionary<TKey, TValue> items);
}
