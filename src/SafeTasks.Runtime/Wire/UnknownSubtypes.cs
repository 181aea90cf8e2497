using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Says why the compiler did not see a subtype, as far as its runtime type shows that.</summary>
internal static class UnknownSubtypes
{
    public static string Explain(Type subtype, Type declared)
    {
        var (name, @base) = (NameOf(subtype), WriteContext.NameOf(declared));
        var remedy = subtype switch
        {
            { Assembly.IsDynamic: true } =>
                $"It was made at run time, as a proxy or a mock is. Load the value without proxies, or copy it into a plain {@base}.",
            { IsGenericType: true } => $"Name {name} once in the project that has the task, as in typeof({name}).",
            _ => $"Reference {subtype.Assembly.GetName().Name} from the project that has the task, "
                + "or move the type to another project if a source generator writes it.",
        };
        return $"it holds a {name}, which was not known as a subtype of {@base} at compile time, so it would not arrive whole. {remedy}"
            + (subtype.Assembly.IsDynamic ? "" : $" If {@base} lists its subtypes, as with [Union], add it there.");
    }

    public static string NameOf(Type type) => type.IsConstructedGenericType
        ? $"{WriteContext.NameOf(type)}<{string.Join(", ", type.GenericTypeArguments.Select(NameOf))}>"
        : type.Name;
}
