using System.Diagnostics.CodeAnalysis;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.CompilerServices;

/// <summary>One entry of a <see cref="SubtypeFormatter{T}"/>.</summary>
public sealed class Subtype
{
    private Subtype(int key, IUntypedFormatter? formatter) =>
        (Key, Type, Formatter) = (key, formatter?.Type, formatter is { Type.IsValueType: true } ? new BoxFormatter(formatter) : formatter);

    internal int Key { get; }

    /// <summary>Null if it is refused, or no longer exists.</summary>
    internal IUntypedFormatter? Formatter { get; }

    internal Type? Type { get; private init; }

    internal (string Type, string Reason)? Refusal { get; private init; }

    /// <summary>A subtype that ships.</summary>
    public static Subtype Of<T>(int key, Formatter<T> formatter) => new(key, formatter);

    /// <summary>The same for one that generated code cannot name.</summary>
    /// <param name="key">What the bytes call it.</param>
    /// <param name="formatter">The class of its formatter, from a constant name. Null if the type no longer exists.</param>
    public static Subtype Hidden(
        int key, [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] Type? formatter) =>
        new(key, formatter is null ? null : (IUntypedFormatter?)Activator.CreateInstance(formatter));

    /// <summary>A subtype that cannot ship.</summary>
    /// <param name="type">Its name, as <see cref="System.Type.ToString"/> gives it.</param>
    /// <param name="reason">What a refusal says.</param>
    public static Subtype Refused(string type, string reason) => new(0, null) { Refusal = (type, reason) };

    /// <summary>The same entry, with <see cref="Formatters.Once"/> around its formatter.</summary>
    public Subtype Once() => Formatter is null ? this : new(Key, new OnceFormatter<object>(Formatter));

    /// <summary>A type that a formatter writes by other means than a key.</summary>
    internal static Subtype Named(Type type) => new(ItemTypes.HashOf(type), null) { Type = type };
}
