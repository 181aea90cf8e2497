using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Keys;

/// <summary>What reflection says of the types and methods that a key's code uses.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = TrimmedIsUnchecked)]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = TrimmedIsUnchecked)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = TrimmedIsUnchecked)]
internal static class TypeFacts
{
    public const string TrimmedIsUnchecked = "What was trimmed away is only not checked.";

    public static bool IsFramework(this Type type) =>
        type.IsArray || type.Assembly.FullName!.StartsWith("System.", StringComparison.Ordinal);

    public static bool IsCompilerGenerated(this Type type) => type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);

    /// <summary>False for numbers, strings and all else that cannot lead to an object of the user's.</summary>
    public static bool MayHoldObjects(this Type type) => type switch
    {
        { HasElementType: true } => type.GetElementType()!.MayHoldObjects(),
        { IsEnum: true } => false,
        _ when !type.IsFramework() => true,
        { IsGenericType: true } => Array.Exists(type.GenericTypeArguments, MayHoldObjects),
        _ => type.IsInterface || type == typeof(object),
    };

    public static IEnumerable<FieldInfo> AllFields(this Type type) => SelfAndBases(type).SelectMany(FieldsOf);

    public static MethodInfo[] OwnMethods(this Type type) => type.GetMethods(FieldCopier.Declared);

    /// <summary>What runs when the method is called on an object of the type. Null if it cannot be called on one.</summary>
    public static MethodBase? Implementation(this Type type, MethodBase method)
    {
        if (method is not MethodInfo { IsVirtual: true, DeclaringType: { } owner } virtualMethod)
            return method;
        if (!owner.IsInterface)
        {
            var first = virtualMethod.GetBaseDefinition();
            var methods = SelfAndBases(type).SelectMany(OwnMethods);
            return methods.FirstOrDefault(other => other.GetBaseDefinition().HasSameMetadataDefinitionAs(first));
        }

        if (type.IsArray || !type.GetInterfaces().Contains(owner))
            return null;

        var map = type.GetInterfaceMap(owner);
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, method.HasSameMetadataDefinitionAs)];
    }

    /// <summary>The methods of each form of a generic interface that the type implements.</summary>
    public static IEnumerable<MethodInfo> MethodsOfInterface(this Type type, Type definition) =>
        type.GetInterfaces().Where(face => face.IsGenericType && face.GetGenericTypeDefinition() == definition).SelectMany(OwnMethods);

    private static FieldInfo[] FieldsOf(Type type) => type.GetFields(FieldCopier.Declared);

    private static IEnumerable<Type> SelfAndBases(Type? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }
}
