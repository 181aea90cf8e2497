namespace SafeTasks;

/// <summary>The assembly-level form of <c>[MessagePackFormatter]</c>: ships a type that you cannot edit with your formatter.</summary>
/// <param name="type">The type to ship.</param>
/// <param name="formatterType">An <c>IMessagePackFormatter&lt;T&gt;</c> of that type.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class MessagePackFormatterForAttribute(Type type, Type formatterType) : Attribute
{
    /// <summary>The type to ship.</summary>
    public Type Type { get; } = type;

    /// <summary>The formatter that writes and reads it.</summary>
    public Type FormatterType { get; } = formatterType;
}
