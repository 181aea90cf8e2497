namespace SafeTasks.CompilerServices;

/// <summary>What tells one task, and one version of its closure, from another.</summary>
public readonly struct TaskIdentity(string id, string name, string fingerprint, string shape)
{
    internal string Id { get; } = id;

    internal string Name { get; } = name;

    internal byte[] Fingerprint { get; } = Convert.FromHexString(fingerprint);

    internal string Shape { get; } = shape;
}
