namespace SafeTasks;

/// <summary>
/// Says that a member or capture which stored closures have was removed, and not renamed. It is needed only where a type or task also
/// gained one. For a rename, use <see cref="ShipsAsAttribute"/>.
/// </summary>
/// <param name="names">On a type, its members. On a task, its captures, or <c>Type.Member</c> for a type that you cannot edit.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Method, AllowMultiple = true)]
public sealed class NoLongerShipsAttribute(params string[] names) : Attribute
{
    /// <summary>The names that stored closures have.</summary>
    public IReadOnlyList<string> Names { get; } = names;
}
