namespace SafeTasks.Shapes;

/// <summary>Why a stored member, enum value or union case does not fit this build. The compiler and the worker share it.</summary>
/// <param name="Member">The one at fault, of either build.</param>
/// <param name="What">What happened to it.</param>
/// <param name="Remedy">How a build can read such bytes again.</param>
internal sealed record Mismatch(ShapeMember Member, string What, string Remedy)
{
    public const string NoValue = "nothing says what it holds there: it is required, or it gets its value from a constructor's "
        + "argument or from code that cannot be repeated";

    /// <summary>Whether the bytes only lack a member, so that nothing points to a newer build.</summary>
    public bool IsMissing { get; init; }

    /// <summary>What a message calls a member of <paramref name="owner"/>.</summary>
    public static string NounFor(Composite owner) => owner.Kind switch
    {
        CompositeKind.Union => owner.Members.Exists(member => member.Name.Length == 0) ? "union case" : "subtype",
        CompositeKind.Enum => "enum value",
        _ => "member",
    };

    /// <summary>A capture is stored under the name of the closure's property, and the user knows it as a parameter.</summary>
    public static string NameOf(ShapeMember member, bool isCapture) =>
        member.Name.Length == 0 ? ShapeText.Display(member.Type!)
        : isCapture ? char.ToLowerInvariant(member.Name[0]) + member.Name[1..]
        : member.Name;

    /// <summary>A found subtype's name is a full one already.</summary>
    public static string FullNameOf(ShapeMember member, Composite owner) =>
        owner.Kind == CompositeKind.Union && member.Name.Length > 0 ? member.Name : $"{owner.Label}.{NameOf(member, isCapture: false)}";

    public static Mismatch? OfEnumValue(ShapeMember value, Composite stored, Composite now)
    {
        if (!Widening.HoldsNumber(now.UnderlyingType, stored.UnderlyingType))
            return new(value, $"was based on {stored.UnderlyingType} and is now based on {now.UnderlyingType}", "Keep that base type");
        if (now.Members.Find(other => other.Name == value.Name) is { } namesake)
        {
            return namesake.Key == value.Key ? null : new(
                value, FormattableString.Invariant($"was {value.Key} and is now {namesake.Key}"),
                "Give it its old number, and new values new numbers");
        }

        return now.Members.Find(other => other.Key == value.Key) is { } renamed
            ? new(value, $"is now called '{renamed.Name}'", $"If it was renamed, mark it [ShipsAs({Quote(value.Name)})]")
            : new(value, "was removed", "Put it back, even if nothing uses it");
    }

    public static Mismatch? OfCase(ShapeMember @case, Composite now, out ShapeMember? successor)
    {
        if (@case.Name.Length > 0)
            return OfSubtype(@case, now, out successor);

        var name = ShapeText.Display(@case.Type!);
        var remedy = FormattableString.Invariant($"Keep [Union({@case.Key}, typeof({name}))], and give new cases new keys");
        successor = now.Find(@case.Key);

        // Cases may have the same members, so only their names show that they changed places.
        bool IsNamed(ShapeMember? other) => other is not null && ShapeText.Display(other.Type!) == name;
        if (!IsNamed(successor) && now.Members.Find(IsNamed) is { } moved)
            return new(@case, FormattableString.Invariant($"had the key {@case.Key} and now has {moved.Key}"), remedy);

        return successor is null ? new(@case, "was removed", remedy) : OfType(@case, successor);
    }

    public static Mismatch? OfType(ShapeMember stored, ShapeMember now)
    {
        if (Widening.Holds(now.Type!, stored.Type!))
            return null;

        var (before, after) = (ShapeText.Display(stored.Type!), ShapeText.Display(now.Type!));
        var what = before == after
            ? $"is still {after}, but that type gained or lost [Union], or became another kind of type"
            : $"was {before} and is now {after}";
        return new(stored, what, "Keep its type. For the new type, add another with a default value");
    }

    /// <summary>A name as a C# string. A key may be any text.</summary>
    public static string Quote(string name) => $"\"{string.Concat(name.Select(c => c is '"' or '\\' ? $"\\{c}"
        : char.IsLetterOrDigit(c) || c is >= ' ' and <= '~' ? c.ToString()
        : FormattableString.Invariant($"\\u{(int)c:X4}")))}\"";

    // A list that is declared later may keep the key, and has no names.
    private static Mismatch? OfSubtype(ShapeMember subtype, Composite now, out ShapeMember? successor)
    {
        successor = now.Find(subtype.Key) is { } same && (same.Name == subtype.Name || same.Name.Length == 0) ? same : null;
        return successor is not null ? OfType(subtype, successor) : new(subtype, "is not in this build, or cannot ship",
            $"If it was renamed or moved, mark it [ShipsAs({Quote(subtype.Name.Split('<')[0])})]. If it was removed, put it back");
    }
}
