namespace SafeTasks.Generator;

internal enum NeedKind
{
    Certain,

    /// <summary>Only some override or implementation of the owner needs the task.</summary>
    Possible,

    /// <summary>The owner leads to more uses of the task than can be listed.</summary>
    Endless,
}

/// <summary>A generic member or type, in a form that means the same in every compilation.</summary>
/// <param name="Name">What source calls it.</param>
/// <param name="Key">What tells it from others of that name.</param>
internal sealed record NeedOwner(string Name, string Key)
{
    /// <summary>The owner of a use whose type arguments are all known.</summary>
    public static NeedOwner None { get; } = new("", "");
}

/// <summary>Says that code which names the owner uses a generic task.</summary>
/// <param name="Owner">A member or a type.</param>
/// <param name="Closure">The spelling of the task's closure, in terms of the owner's type parameters.</param>
/// <param name="Kind">How it is needed.</param>
internal sealed record TaskNeed(NeedOwner Owner, string Closure, NeedKind Kind);
