using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary>A map from each key to its elements, after a <see cref="CollectionHeader"/> if the comparer is not the default.</summary>
internal sealed class LookupFormatter<TKey, TElement>(Formatter<TKey> key, Formatter<TElement[]?> elements)
    : ContainerFormatter<ILookup<TKey, TElement>>
{
    private static readonly ObjectKeys<KeyValuePair<TKey, TElement[]?>>? Keys =
        ObjectKeys<KeyValuePair<TKey, TElement[]?>>.For(typeof(Lookup<TKey, TElement>), entry => entry.Key, isSorted: false);

    private readonly EntryFormatter<TKey, TElement[]?> _entry = new(key, elements);

    protected override bool HasIdentity(ILookup<TKey, TElement> value) => value is Lookup<TKey, TElement>;

    /// <summary>Only LINQ can make a lookup or a grouping, so the entries are grouped again.</summary>
    public static ILookup<TKey, TElement> Group(
        KeyValuePair<TKey, TElement[]?>[] entries, IEqualityComparer<TKey>? comparer, ReadContext context)
    {
        context.Require(entries.All(entry => entry.Value is { Length: > 0 }));
        HashedKeys.SafeCapacity(entries, entry => entry.Key, comparer, context);
        var lookup = Flatten(entries).ToLookup(pair => pair.Key, pair => pair.Element, comparer);
        return lookup.Count == entries.Length ? lookup : throw HashedKeys.Duplicate(context);
    }

    protected override void WriteContents(ref WireWriter writer, ILookup<TKey, TElement> value, WriteContext context)
    {
        var isLinqs = value.GetType().Assembly == typeof(Enumerable).Assembly;
        var comparer = value switch
        {
            Lookup<TKey, TElement> lookup => ComparerOf(lookup),
            { Count: 0 } when isLinqs => null,
            _ => throw context.Refuse(
                $"it holds a {WriteContext.NameOf(value.GetType())} that Enumerable.ToLookup did not make, so its comparer is unknown. "
                + "Make it with Enumerable.ToLookup."),
        };
        var entries = value.Select(group => KeyValuePair.Create(group.Key, (TElement[]?)[.. group])).ToArray();
        if (HashedKeys.Vet(entries, entry => entry.Key, comparer, context) is { } travelling)
            new CollectionHeader(CollectionCode.Lookup, travelling).Write(ref writer);
        _entry.WriteMany(ref writer, entries, context);
    }

    protected override ILookup<TKey, TElement> ReadContents(ref WireReader reader, ReadContext context)
    {
        context.Require(!CollectionHeader.TryRead(ref reader, out var header) || header.Kind == CollectionCode.Lookup);
        var entries = _entry.ReadMany(ref reader, context);
        return (ILookup<TKey, TElement>)(Keys?.Build(Build, entries, header.Comparer, context) ?? Build(entries, header.Comparer, context));
    }

    private static object Build(KeyValuePair<TKey, TElement[]?>[] entries, object? comparer, ReadContext context) =>
        Group(entries, (IEqualityComparer<TKey>?)comparer, context);

    private static IEnumerable<(TKey Key, TElement Element)> Flatten(KeyValuePair<TKey, TElement[]?>[] entries)
    {
        foreach (var (key, elements) in entries)
        {
            foreach (var element in elements!)
                yield return (key, element);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_comparer")]
    private static extern ref IEqualityComparer<TKey> ComparerOf(Lookup<TKey, TElement> lookup);
}

/// <summary>A map with one entry.</summary>
internal sealed class GroupingFormatter<TKey, TElement>(Formatter<TKey> key, Formatter<TElement[]?> elements)
    : ContainerFormatter<IGrouping<TKey, TElement>>
{
    // There is one key, and inside a cycle it may not be ready to be compared.
    private static readonly EqualityComparer<TKey> AllAlike = EqualityComparer<TKey>.Create((_, _) => true, _ => 0);

    private readonly EntryFormatter<TKey, TElement[]?> _entry = new(key, elements);

    protected override void WriteContents(ref WireWriter writer, IGrouping<TKey, TElement> value, WriteContext context)
    {
        if (value.GetType().Namespace is not ("System.Linq" or "System.Linq.Parallel"))
            throw CollectionRefusals.Unknown(value, context);
        writer.WriteMapHeader(1);
        _entry.Write(ref writer, new(value.Key, [.. value]), context);
    }

    protected override IGrouping<TKey, TElement> ReadContents(ref WireReader reader, ReadContext context)
    {
        var entries = _entry.ReadMany(ref reader, context);
        context.Require(entries.Length == 1);
        return LookupFormatter<TKey, TElement>.Group(entries, AllAlike, context).First();
    }
}
