using System.Reflection;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Keys;

/// <summary>A method that is run for an object.</summary>
/// <param name="Method">The method, which the object's type may override.</param>
/// <param name="Position">Which argument the object is, where <c>this</c> is the first.</param>
internal sealed record KeyCall(MethodBase Method, int Position = 0)
{
    public static readonly KeyCall Hash = new(typeof(object).GetMethod(nameof(GetHashCode))!);
    public static readonly KeyCall Text = new(typeof(object).GetMethod(nameof(ToString))!);
    public static readonly KeyCall Equal = new(typeof(object).GetMethod(nameof(Equals), [typeof(object)])!);
    public static readonly KeyCall Compare = new(typeof(IComparable).GetMethod(nameof(IComparable.CompareTo))!);

    /// <summary>Whether it takes a second object, and so is taken to compare the two and to stop at their first difference.</summary>
    public bool IsForPairs { get; } =
        Method.GetParameters().Count(parameter => parameter.ParameterType.MayHoldObjects()) + (Method.IsStatic ? 0 : 1) > 1;

    /// <summary>What a method of the framework runs for its arguments, and whether it does so for their items instead.</summary>
    public static (KeyCall? Call, bool IsForItems) MadeBy(MethodBase method)
    {
        var owner = method.DeclaringType!;
        var usesAnotherComparer = IsComparer(owner) || method.GetParameters().Any(parameter => IsComparer(parameter.ParameterType));
        if (usesAnotherComparer || owner == typeof(RuntimeHelpers))
            return default;

        return method.Name switch
        {
            "GetHashCode" => (Hash, false),
            "Combine" or "Add" when owner == typeof(HashCode) => (Hash, false),
            "Distinct" or "ToHashSet" or "Except" or "Intersect" or "Union" => (Hash, true),
            "Equals" => (Equal, false),
            "SequenceEqual" or "SetEquals" => (Equal, true),
            "Compare" or "CompareTo" => (Compare, false),
            "ToString" or "AppendFormatted" or "Append" or "Format" when owner != typeof(Enumerable) => (Text, false),
            "Join" or "Concat" when owner == typeof(string) => (Text, true),
            _ => default,
        };
    }

    /// <summary>The methods that may run for an object of the type. A default comparer prefers those of the generic interfaces.</summary>
    public IEnumerable<MethodBase> ImplementationsIn(Type type)
    {
        var typed = this == Equal ? type.MethodsOfInterface(typeof(IEquatable<>))
            : this == Compare ? type.MethodsOfInterface(typeof(IComparable<>))
            : [];
        return typed.Append(Method).Select(method => Position == 0 ? type.Implementation(method) : method).OfType<MethodBase>();
    }

    private static bool IsComparer(Type type) => type == typeof(ReferenceEqualityComparer)
        || (type.IsInterface && type.IsFramework() && type.Name.Contains("Comparer", StringComparison.Ordinal));
}
