namespace SafeTasks.CompilerServices;

/// <summary>A formatter that knows subtypes of its type, any of which a collection of that type may really be one of.</summary>
public interface ISubtypeList
{
    /// <summary>Lists them.</summary>
    Subtype[] ListSubtypes();

    internal static Subtype[] Of(object? formatter) => (formatter as ISubtypeList)?.ListSubtypes() ?? [];
}
