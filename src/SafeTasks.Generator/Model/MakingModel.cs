namespace SafeTasks.Generator.Model;

/// <summary>How a reader makes <c>value</c> from the locals that it has read, in this order.</summary>
internal sealed record MakingModel
{
    /// <summary>Why it is made this way.</summary>
    public required string? Why { get; init; }

    public required string Creation { get; init; }

    /// <summary>Entries of the object initializer that follows <see cref="Creation"/>.</summary>
    public required EquatableArray<string> Initializers { get; init; }

    public required EquatableArray<StoreModel> Sent { get; init; }

    public required EquatableArray<StoreModel> MadeAnew { get; init; }

    /// <summary>The stores that run the type's own setters.</summary>
    public required EquatableArray<StoreModel> Setters { get; init; }

    /// <summary>The helpers that run its callbacks for other serializers.</summary>
    public required EquatableArray<string> Callbacks { get; init; }

    public required EquatableArray<StoreModel> SentAgain { get; init; }
}

internal enum StoreWay
{
    Variable,

    /// <summary>Through the helper of a field that only reflection reaches.</summary>
    Reflected,

    /// <summary>Into the collection that the class derives from.</summary>
    Items,
}

internal sealed record StoreModel(StoreWay Way, string Target, string Value);

/// <summary>The hash codes that are taken from <c>twin</c>, a second object.</summary>
/// <param name="Twin">The expression that makes it from the members of <c>value</c>.</param>
/// <param name="Hashes">The fields.</param>
/// <param name="MayMeetBlanks">Whether a member may still be blank when the object is read, as in a cycle.</param>
internal sealed record RenewalModel(string Twin, EquatableArray<HashModel> Hashes, bool MayMeetBlanks)
{
    public const string Check = "CheckHashCode", Renew = "RenewHashCode";

    public static string[] MethodNames => [Check, Renew];
}

/// <param name="Name">What a refusal calls the field.</param>
/// <param name="Getter">The expression that reads it from <c>value</c>.</param>
/// <param name="FromTwin">Stores the twin's into it.</param>
internal sealed record HashModel(string Name, string Getter, StoreModel FromTwin);
