namespace SafeTasks.Shapes;

/// <summary>Says which types can stand for a stored one, because they hold each of its values exactly.</summary>
internal static class Widening
{
    private static readonly Dictionary<string, string[]> Wider = new[]
    {
        "SByte Int16 Int32 Int64 Single Double Decimal",
        "Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double Decimal",
        "Int16 Int32 Int64 Single Double Decimal",
        "UInt16 Int32 UInt32 Int64 UInt64 Single Double Decimal",
        "Int32 Int64 Double Decimal",
        "UInt32 Int64 UInt64 Double Decimal",
        "Int64 Decimal",
        "UInt64 Decimal",
        "Single Double",
    }.Select(row => row.Split(' ')).ToDictionary(row => row[0]);

    /// <summary>The collection that an interface holds where the bytes name no other.</summary>
    public static string UsualClassOf(string collection) => collection switch
    {
        "IEnumerable" or "ICollection" or "IList" or "IReadOnlyCollection" or "IReadOnlyList" => "List",
        "ISet" or "IReadOnlySet" => "HashSet",
        "IDictionary" or "IReadOnlyDictionary" => "Dictionary",
        "IProducerConsumerCollection" => "ConcurrentQueue",
        "IImmutableSet" => "ImmutableHashSet",
        "IImmutableList" or "IImmutableQueue" or "IImmutableStack" or "IImmutableDictionary" => collection[1..],
        _ => collection,
    };

    /// <summary>It does not look into composites, whose members are matched on their own.</summary>
    public static bool Holds(WireType now, WireType stored)
    {
        (now, stored) = (now.Exact, stored.Exact);
        if (now.Name == WireType.Nullable)
            return Holds(now.NotNullable, stored.NotNullable);

        // An interface that gains its first subtype held only null until then.
        if (stored.Name == WireType.Vacant && now.Composite is { Kind: CompositeKind.Union })
            return true;
        if (now.Composite is { } composite)
        {
            return stored.Composite is { } earlier && (earlier.Kind == composite.Kind || (earlier.HasFields && composite.HasFields))
                && !stored.ItemNames.Where((name, index) => now.ItemNames.Contains(name) && now.ItemNames.ElementAtOrDefault(index) != name)
                    .Any();
        }

        return (HoldsNumber(now.Name, stored.Name) || UsualClassOf(now.Name) == stored.Name)
            && now.Arguments.Count == stored.Arguments.Count && now.Arguments.Zip(stored.Arguments, Holds).All(holds => holds);
    }

    public static bool IsNumber(string type) => Wider.ContainsKey(type) || type is nameof(Double) or nameof(Decimal);

    public static bool HoldsNumber(string now, string stored) =>
        now == stored || (Wider.TryGetValue(stored, out var all) && all.Contains(now));
}
