namespace SafeTasks.Shapes;

/// <summary>Everything that a closure puts on the wire, as a graph that starts at its captures.</summary>
internal sealed class Shape(Composite root)
{
    public Composite Root { get; } = root;

    /// <summary>Each composite once, depth first. Fingerprints number them in this order.</summary>
    /// <param name="membersOf">Chooses the members to follow, to see the graph as an earlier build had it.</param>
    public List<Composite> Walk(Func<Composite, IReadOnlyList<ShapeMember>>? membersOf = null)
    {
        var order = new List<Composite>();
        var seen = new HashSet<Composite>();
        Visit(new WireType(Root));
        return order;

        void Visit(WireType type)
        {
            foreach (var argument in type.Arguments)
                Visit(argument);
            if (type.Composite is not { } composite || !seen.Add(composite))
                return;

            order.Add(composite);
            foreach (var member in membersOf?.Invoke(composite) ?? composite.Members)
            {
                if (member.Type is not null)
                    Visit(member.Type);
            }
        }
    }

    /// <summary>The shape as formats 1 and 2 have it, in which no value of an open type is a subtype.</summary>
    public Shape WithoutSubtypes()
    {
        var all = Walk();
        if (!all.Exists(composite => composite.Members.Exists(member => member.Type is { } type && HasOpen(type))))
            return this;

        var copies = all.ToDictionary(
            composite => composite, composite => new Composite(composite.Kind, composite.Label, composite.UnderlyingType));
        foreach (var composite in all)
        {
            copies[composite].Instances.AddRange(composite.Instances);
            copies[composite].Removed.AddRange(composite.Removed);
            copies[composite].Members.AddRange(composite.Members.Select(member =>
                new ShapeMember(member.Key, member.Name, member.Type is null ? null : Copy(member.Type), member.IsOptional)
                {
                    DefaultsToZero = member.DefaultsToZero,
                }));
        }

        return new(copies[Root]);

        static bool HasOpen(WireType type) => type.Name == WireType.Open || type.Arguments.Any(HasOpen);

        WireType Copy(WireType type) => type.Exact with
        {
            Arguments = [.. type.Exact.Arguments.Select(Copy)],
            Composite = type.Exact.Composite is { } composite ? copies[composite] : null,
        };
    }
}

/// <summary>A built-in type with its type arguments, or a reference to a composite.</summary>
internal sealed record WireType
{
    public const string Nullable = "Nullable";
    public const string Broadcast = "Broadcast";
    public const string Array = "Array";

    /// <summary>A type that has values of its own, and the union of its subtypes.</summary>
    public const string Open = "Open";

    /// <summary>The plain values behind <see cref="object"/>, each of which says its type.</summary>
    public const string Object = "Object";

    /// <summary>A type that cannot ship, of which only null or an empty value does.</summary>
    public const string Vacant = "Vacant";

    /// <summary>What a user's own formatter writes.</summary>
    public const string Custom = "Custom";

    /// <summary>Followed by the rank, as in <c>Grid2</c> for <c>T[,]</c>.</summary>
    public const string Grid = "Grid";

    public WireType(string name, params WireType[] arguments) => (Name, Arguments) = (name, arguments);

    public WireType(Composite composite) : this("") => Composite = composite;

    public string Name { get; init; }

    public IReadOnlyList<WireType> Arguments { get; init; }

    public Composite? Composite { get; init; }

    /// <summary>Whether a reference type is declared with <c>?</c>. The bytes are the same, so it is no part of the fingerprint.</summary>
    public bool MayBeNull { get; init; }

    /// <summary>What a tuple's items are called where it is declared, if they have names.</summary>
    public IReadOnlyList<string> ItemNames { get; init; } = [];

    /// <summary>Whether another assembly described the composite. Fingerprints count all that it holds as types of its own.</summary>
    public bool IsPublished { get; init; }

    public WireType NotNullable => Name == Nullable && Arguments is [var value] ? value : this;

    /// <summary>The type without its subtypes.</summary>
    public WireType Exact => Name == Open && Arguments is [var exact, _] ? exact : this;

    /// <summary>The union of the subtypes of an open type. It is empty for any other.</summary>
    public WireType Subtypes => Name == Open && Arguments is [_, { Composite.Kind: CompositeKind.Union } union]
        ? union
        : new(new Composite(CompositeKind.Union, Composite?.Label ?? Name));
}

/// <summary>These numbers are stored, so they never change.</summary>
internal enum CompositeKind
{
    /// <summary>Members by position, in an array.</summary>
    Object,

    /// <summary>Members by name, in a map.</summary>
    Map,
    Union,
    Enum,
}

/// <summary>A user's type, a tuple, or the captures themselves. The label is for people and no part of the fingerprint.</summary>
internal sealed class Composite(CompositeKind kind, string label, string underlyingType = "")
{
    public CompositeKind Kind { get; } = kind;

    public string Label { get; } = label;

    /// <summary>Its name in a <see cref="ShapeTable"/>: the label, a dot, and what tells it from others with that label.</summary>
    public string Id { get; set; } = label;

    /// <summary>The integer type of an enum.</summary>
    public string UnderlyingType { get; } = underlyingType;

    /// <summary>In the order of their keys.</summary>
    public List<ShapeMember> Members { get; } = [];

    /// <summary>The type's static instances, which bytes may name. They are no part of the fingerprint.</summary>
    public List<string> Instances { get; } = [];

    /// <summary>The members that the user says were removed, and not renamed. Captures may also list <c>Type.Member</c>.</summary>
    public List<string> Removed { get; } = [];

    public bool HasFields => Kind is CompositeKind.Object or CompositeKind.Map;

    public ShapeMember? Find(long key) => Find(Members, key);

    /// <summary>Searches members that are in the order of their keys.</summary>
    public static ShapeMember? Find(IReadOnlyList<ShapeMember> members, long key)
    {
        for (int low = 0, high = members.Count; low < high;)
        {
            var middle = (low + high) / 2;
            if (members[middle].Key == key)
                return members[middle];
            (low, high) = members[middle].Key < key ? (middle + 1, high) : (low, middle);
        }

        return null;
    }
}

/// <summary>A field of an object, a case of a union (named only if it was found, not declared), or a value of an enum (no type).</summary>
internal sealed class ShapeMember(long key, string name, WireType? type, bool isOptional = false)
{
    /// <summary>
    /// Fields are keyed <c>group * GroupSize + index</c>. Each class of a hierarchy, and each factory of a task, is a group,
    /// so that appending to one group leaves the keys of the next as they were.
    /// </summary>
    public const int GroupSize = 1 << 12;

    public long Key { get; } = key;

    public string Name { get; } = name;

    public WireType? Type { get; } = type;

    /// <summary>Whether bytes from before the field existed can be read.</summary>
    public bool IsOptional { get; } = isOptional;

    /// <summary>Whether it is then read from a nil or a zero. Otherwise its formatter has a value for it.</summary>
    public bool DefaultsToZero { get; init; }

    /// <summary>The array position of the field with this key. Only <c>[Key]</c> leaves gaps, and only in the first group.</summary>
    public static int SlotOf(long key, int previousSlot) => key < GroupSize ? (int)key : previousSlot + 1;
}
