namespace SafeTasks.CompilerServices;

/// <summary>Tells other assemblies how to read a <c>[Shippable]</c> type as a released version of SafeTasks laid it out.</summary>
/// <param name="type">The type.</param>
/// <param name="version">The version.</param>
/// <param name="formatter">The public generated formatter for that layout.</param>
/// <param name="shape">What that formatter reads.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class PublishedLayoutAttribute(Type type, string version, Type formatter, string shape) : Attribute
{
    /// <summary>The type.</summary>
    public Type Type { get; } = type;

    /// <summary>The version.</summary>
    public string Version { get; } = version;

    /// <summary>The public generated formatter for that layout.</summary>
    public Type Formatter { get; } = formatter;

    /// <summary>What that formatter reads.</summary>
    public string Shape { get; } = shape;
}
