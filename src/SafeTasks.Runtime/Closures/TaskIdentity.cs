namespace SafeTasks.CompilerServices;

/// <summary>What tells one task, and one version of its closure, from another.</summary>
/// <param name="id">The id on the wire.</param>
/// <param name="name">The name for people.</param>
/// <param name="shape">The shape of the captures.</param>
/// <param name="types">The shapes of the types that it names.</param>
public readonly struct TaskIdentity(string id, string name, string shape, TypeShapes types)
{
    /// <summary>What versions 0.1 and 0.2 generated, whose shapes have all their types in them.</summary>
    public TaskIdentity(string id, string name, string fingerprint, string shape)
        : this(id, name, shape, TypeShapes.None) => Fingerprint = Convert.FromHexString(fingerprint);

    internal string Id { get; } = id;

    internal string Name { get; } = name;

    internal string Shape { get; } = shape;

    internal TypeShapes Types { get; } = types;

    internal byte[]? Fingerprint { get; }

    internal TaskUse? Use { get; init; }
}
