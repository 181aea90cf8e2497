namespace SafeTasks;

/// <summary>
/// On a type, has it checked where it is declared, and has other assemblies ship it with the formatter that is generated there.
/// The type then also ships behind <see cref="object"/>, as does one that an assembly names.
/// On an assembly, leaves behind the members that cannot ship of a type that you cannot edit.
/// </summary>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface | AttributeTargets.Enum | AttributeTargets.Assembly,
    AllowMultiple = true,
    Inherited = false)]
public sealed class ShippableAttribute : Attribute
{
    /// <summary>Checks the marked type.</summary>
    public ShippableAttribute()
    {
    }

    /// <summary>Vouches for a type from another assembly.</summary>
    public ShippableAttribute(Type type) => Type = type;

    /// <summary>The type vouched for, in the assembly-level form.</summary>
    public Type? Type { get; }
}
