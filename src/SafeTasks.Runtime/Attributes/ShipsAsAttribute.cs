namespace SafeTasks;

/// <summary>
/// Keeps the name that a capture, member, enum value, static instance or subtype had when closures were stored, so it can be
/// renamed in code. It also says that a member which is hidden from other serializers is meant to ship.
/// </summary>
/// <param name="name">The earlier name. For a subtype that has moved, its earlier full name.</param>
[AttributeUsage(
    AttributeTargets.Parameter | AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Class | AttributeTargets.Struct
    | AttributeTargets.Enum,
    Inherited = false)]
public sealed class ShipsAsAttribute(string name) : Attribute
{
    /// <summary>The name that stored closures have.</summary>
    public string Name { get; } = name;
}
