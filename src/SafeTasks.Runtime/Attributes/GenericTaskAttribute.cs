namespace SafeTasks.CompilerServices;

/// <summary>Describes a generic closure to the projects that choose its type arguments.</summary>
/// <param name="id">The task's id without type arguments.</param>
/// <param name="name">Its name for people.</param>
/// <param name="shape">The shape of its captures, without their types.</param>
/// <param name="isInline">Whether it was made from a lambda.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GenericTaskAttribute(string id, string name, string shape, bool isInline) : Attribute
{
    /// <summary>The task's id without type arguments.</summary>
    public string Id { get; } = id;

    /// <summary>Its name for people.</summary>
    public string Name { get; } = name;

    /// <summary>The shape of its captures, without their types.</summary>
    public string Shape { get; } = shape;

    /// <summary>Whether it was made from a lambda.</summary>
    public bool IsInline { get; } = isInline;
}
