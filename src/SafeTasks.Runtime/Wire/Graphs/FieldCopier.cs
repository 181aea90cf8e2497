using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace SafeTasks.Serialization.Graphs;

/// <summary>Gives an object that others already refer to the state of one that was built the ordinary way.</summary>
internal sealed class FieldCopier([DynamicallyAccessedMembers(FieldCopier.Fields)] Type type)
{
    public const DynamicallyAccessedMemberTypes Fields = DynamicallyAccessedMemberTypes.AllFields;
    public const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    [DynamicallyAccessedMembers(Fields)]
    private readonly Type _type = type;

    private FieldInfo[] All => field ??= FieldsOf(_type);

    public void Copy(object from, object to)
    {
        foreach (var field in All)
            field.SetValue(to, field.GetValue(from));
    }

    private static FieldInfo[] FieldsOf([DynamicallyAccessedMembers(Fields)] Type? level) =>
        level is null ? [] : [.. level.GetFields(Declared), .. FieldsOf(level.BaseType)];
}
