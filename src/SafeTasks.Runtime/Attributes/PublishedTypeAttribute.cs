namespace SafeTasks.CompilerServices;

/// <summary>Tells other assemblies how to ship a <c>[Shippable]</c> type, whose private fields their compiler cannot see.</summary>
/// <param name="type">The type.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class PublishedTypeAttribute(Type type) : Attribute
{
    /// <summary>The type.</summary>
    public Type Type { get; } = type;

    /// <summary>Its public generated formatter. A generic or abstract type has none.</summary>
    public Type? Formatter { get; set; }

    /// <summary>What that formatter writes.</summary>
    public string? Shape { get; set; }

    /// <summary>
    /// The formatter of the type as SafeTasks 0.1 laid it out. Version 0.2 sets this in place of a <see cref="PublishedLayoutAttribute"/>.
    /// </summary>
    public Type? FormerFormatter { get; set; }

    /// <summary>What that formatter reads.</summary>
    public string? FormerShape { get; set; }

    /// <summary>Whether the type has state beyond its public fields and auto-properties.</summary>
    public bool HasPrivateState { get; set; }
}
