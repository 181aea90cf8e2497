using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization;

/// <summary>Says why the compiler did not see a subtype, as far as its runtime type shows that.</summary>
internal static class UnknownSubtypes
{
    public static string Explain(Type subtype, Type declared)
    {
        var (name, @base) = (NameOf(subtype), WriteContext.NameOf(declared));
        var listed = $"If {@base} lists its subtypes, as with [Union], add it there.";
        var remedy = subtype switch
        {
            { Assembly.IsDynamic: true } =>
                $"It was made at run time, as a proxy or a mock is. Load the value without proxies, or copy it into a plain {@base}.",
            _ when subtype.ToString().Contains("<>", StringComparison.Ordinal) =>
                "It is or has a type that the compiler made, such as an anonymous one. Use a record or a tuple in its place.",
            _ when subtype.IsEnum || subtype.IsFramework() =>
                "Enums and the framework's types are never found as subtypes. Declare the value with its real type.",
            { IsGenericType: true } => $"Write typeof({name}) once, in its own project or in the task's. {listed}",
            _ => $"Declare the task in a project that references {subtype.Assembly.GetName().Name}, "
                + $"or move the type to another project if a source generator writes it. {listed}",
        };
        return $"it holds a {name}, which was not known as a subtype of {@base} at compile time, so it would not arrive whole. {remedy}";
    }

    public static string NameOf(Type type) => type.IsConstructedGenericType
        ? $"{WriteContext.NameOf(type)}<{string.Join(", ", type.GenericTypeArguments.Select(NameOf))}>"
        : type.Name;
}
