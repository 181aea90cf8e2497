using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using MessagePack;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>
/// Holds a type to the fields that the generator saw. Its assembly may have been swapped, or another generator added some.
/// </summary>
public static class FieldCheck
{
    internal const string Advice = "Build this project against the assembly that runs, or give the type a formatter.";

    /// <summary>Says how one class of a hierarchy differs from what its formatter expects, or returns null.</summary>
    /// <param name="type">The class or struct. Null if it no longer exists.</param>
    /// <param name="baseClasses">How many it has, up to <see cref="object"/>.</param>
    /// <param name="fields">The names of the instance fields that it declares.</param>
    public static string? Compare([DynamicallyAccessedMembers(HiddenType.Fields)] Type? type, int baseClasses, params string[] fields)
    {
        if (type is null)
            return $"one of its base classes no longer exists. {Advice}";

        var name = $"{WriteContext.NameOf(type)} in {type.Assembly.GetName().Name}";
        var real = type.GetFields(FieldCopier.Declared);
        if (Array.Find(real, field => !fields.Contains(field.Name) && !MayStayBehind(field)) is { } unknown)
        {
            return $"{name} has the field {Readable(unknown.Name)}, which the generator did not see, so it would not arrive whole. "
                + $"Another source generator added it, or the assembly has changed. {Advice}";
        }

        if (Array.Find(fields, expected => !Array.Exists(real, field => field.Name == expected)) is { } missing)
            return $"{name} no longer has the field {Readable(missing)}. {Advice}";
        return CountBases(type) == baseClasses ? null : $"{name} has other base classes than the generator saw. {Advice}";
    }

    private static int CountBases(Type type) => type.BaseType is { } baseType ? 1 + CountBases(baseType) : 0;

    private static string Readable(string field) => field.TrimStart('<').Split('>')[0];

    // Tools that weave in change notification add an event.
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Without the property, the type is refused rather than cut down.")]
    private static bool MayStayBehind(FieldInfo field) =>
        field.FieldType.IsSubclassOf(typeof(Delegate))
        || field.IsDefined(typeof(IgnoreMemberAttribute))
        || field.DeclaringType!.GetProperty(Readable(field.Name), FieldCopier.Declared)?.IsDefined(typeof(IgnoreMemberAttribute)) == true;
}
