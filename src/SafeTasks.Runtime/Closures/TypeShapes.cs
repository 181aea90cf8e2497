using SafeTasks.Shapes;

namespace SafeTasks.CompilerServices;

/// <summary>The shape of each type that the closures of one assembly can hold.</summary>
/// <param name="text">A header line for each type, and under it a line for each member.</param>
public sealed class TypeShapes(string text)
{
    /// <summary>
    /// For each task that has contracts, the members that its recorded shapes have and this build lacks. Any other member that this
    /// build lacks is from a newer one.
    /// </summary>
    public Dictionary<string, string[]> LostMembers { get; } = [];

    internal static TypeShapes None { get; } = new("");

    internal ShapeTable Table { get; } = new(text);
}
