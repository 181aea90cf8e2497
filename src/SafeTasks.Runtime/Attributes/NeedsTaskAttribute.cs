namespace SafeTasks.CompilerServices;

/// <summary>Tells other assemblies that a generic member or type leads to a generic task, so that to use one is to use the other.</summary>
/// <param name="name">The simple name of the member or type. Empty for a use whose type arguments are all known.</param>
/// <param name="owner">What tells it from others of that name.</param>
/// <param name="closure">The task's closure, in terms of the owner's type parameters.</param>
/// <param name="kind">Whether the task is needed for certain, or only by an override, or with ever longer type arguments.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class NeedsTaskAttribute(string name, string owner, string closure, string kind) : Attribute
{
    /// <summary>The simple name of the member or type.</summary>
    public string Name { get; } = name;

    /// <summary>What tells it from others of that name.</summary>
    public string Owner { get; } = owner;

    /// <summary>The task's closure, in terms of the owner's type parameters.</summary>
    public string Closure { get; } = closure;

    /// <summary>How the task is needed.</summary>
    public string Kind { get; } = kind;
}
