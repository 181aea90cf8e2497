namespace SafeTasks;

/// <summary>
/// On a type, has it checked where it is declared and lets other assemblies ship its private state.
/// On an assembly, vouches that the public members of a type that you cannot edit are all of its state.
/// </summary>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface | AttributeTargets.Assembly,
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
