using System.Reflection;

namespace SafeTasks.Hangfire;

/// <summary>Copies the attributes of a class or a method, with those that the class inherits.</summary>
internal static class AttributeCopies
{
    // These describe how the original was compiled, and would be untrue of another member.
    private static readonly string[] OfTheCompiler = ["System.Runtime.CompilerServices", "System.Runtime.InteropServices"];

    public static IEnumerable<AttributeCopy> On(MemberInfo member) =>
        WithInherited(member).Where(data => !OfTheCompiler.Contains(data.AttributeType.Namespace)).Select(Copy);

    private static List<CustomAttributeData> WithInherited(MemberInfo member)
    {
        List<CustomAttributeData> own = [.. member.CustomAttributes];
        if ((member as Type)?.BaseType is not { } parent || parent == typeof(object))
            return own;

        return [.. own, .. WithInherited(parent).Where(IsInherited)];

        bool IsInherited(CustomAttributeData data) =>
            data.AttributeType.GetCustomAttribute<AttributeUsageAttribute>() is { Inherited: true } usage
            && (usage.AllowMultiple || own.All(nearer => nearer.AttributeType != data.AttributeType));
    }

    private static AttributeCopy Copy(CustomAttributeData data)
    {
        var named = data.NamedArguments.ToLookup(argument => argument.IsField);
        return new(data.AttributeType, new(
            data.Constructor,
            [.. data.ConstructorArguments.Select(ValueOf)],
            [.. named[false].Select(argument => (PropertyInfo)argument.MemberInfo)],
            [.. named[false].Select(argument => ValueOf(argument.TypedValue))],
            [.. named[true].Select(argument => (FieldInfo)argument.MemberInfo)],
            [.. named[true].Select(argument => ValueOf(argument.TypedValue))]));
    }

    private static object? ValueOf(CustomAttributeTypedArgument argument)
    {
        if (argument.Value is not IReadOnlyList<CustomAttributeTypedArgument> items)
            return argument.ArgumentType.IsEnum ? Enum.ToObject(argument.ArgumentType, argument.Value!) : argument.Value;

        var array = Array.CreateInstanceFromArrayType(argument.ArgumentType, items.Count);
        for (var index = 0; index < items.Count; index++)
            array.SetValue(ValueOf(items[index]), index);
        return array;
    }
}
