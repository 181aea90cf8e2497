namespace SafeTasks.CompilerServices;

/// <summary>Tells other assemblies the shapes of the types that this one's <c>[Shippable]</c> types hold.</summary>
/// <param name="text">The same as for <see cref="TypeShapes"/>.</param>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class PublishedShapesAttribute(string text) : Attribute
{
    /// <summary>A header line for each type, and under it a line for each member.</summary>
    public string Text { get; } = text;
}
