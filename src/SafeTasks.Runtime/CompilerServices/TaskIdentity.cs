namespace SafeTasks.CompilerServices;

/// <summary>What tells one task, and one version of its closure, from another.</summary>
public readonly struct TaskIdentity(string id, string name, byte[] fingerprint, string shape)
{
    internal string Id { get; } = id;

    internal string Name { get; } = name;

    internal byte[] Fingerprint { get; } = fingerprint;

    internal string Shape { get; } = shape;
}
