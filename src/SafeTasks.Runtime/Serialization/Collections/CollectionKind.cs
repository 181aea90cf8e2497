using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>How to take one type of collection apart and put it together again.</summary>
internal sealed record CollectionKind<TItem>(CollectionCode Code, Type Type, Func<TItem[], StringComparer?, ReadContext, object> Build)
{
    /// <summary>Recognises a value whose runtime type is not exactly <see cref="Type"/>, but loses nothing by arriving as it.</summary>
    public Func<object, bool>? AlsoHolds { get; init; }

    public Func<object, TItem[]> ItemsOf { get; init; } = value => [.. (IEnumerable<TItem>)value];

    /// <summary>The comparer, or null for the default. Refuses one that cannot travel.</summary>
    public Func<object, TItem[], WriteContext, StringComparer?> ComparerOf { get; init; } = (_, _, _) => null;

    public static CollectionKind<TItem>? Find(CollectionKind<TItem>[] kinds, object value)
    {
        var type = value.GetType();
        foreach (var kind in kinds)
        {
            if (kind.Type == type)
                return kind;
        }

        foreach (var kind in kinds)
        {
            if (kind.AlsoHolds?.Invoke(value) == true)
                return kind;
        }

        return null;
    }
}

internal static class CollectionRefusals
{
    public static SafeTaskSerializationException Unknown(object value, WriteContext context) => context.Refuse(
        $"it holds a {WriteContext.NameOf(value.GetType())}, which is a lazy query, a view or a collection type of its own, "
        + "and would not arrive as it is. Copy it into a standard collection first, with ToList() or ToDictionary().");
}
