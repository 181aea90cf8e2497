using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

internal static class EmptyCollections
{
    private const string Generic = "System.Collections.Generic";

    /// <summary>An empty collection of the type, or null if it is none of the framework's. See <see cref="Hole"/>.</summary>
    public static FormattableString? Of(ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol { Rank: 1 } && type.IsStorable())
            return $"[]";
        if (type is not INamedTypeSymbol { Arity: > 0 } named || type.ContainingNamespace?.DottedName() is not { } space)
            return null;

        FormattableString New(string name) => $"new global::{Generic}.{name}<{named.TypeArguments}>()";
        return (space, named.Name) switch
        {
            (Generic, "IEnumerable" or "ICollection" or "IList" or "IReadOnlyCollection" or "IReadOnlyList") => New("List"),
            (Generic, "ISet" or "IReadOnlySet") => New("HashSet"),
            (Generic, "IDictionary" or "IReadOnlyDictionary") => New("Dictionary"),
            ("System.Collections.Immutable", _) when !named.GetMembers("Empty").IsEmpty => $"{named}.Empty",
            (Generic or "System.Collections.Concurrent" or "System.Collections.ObjectModel", _)
                when named is { IsAbstract: false, IsReferenceType: true } && named.IsOrInherits(KnownTypes.Sequence)
                && named.InstanceConstructors.Any(made => made is { Parameters: [], DeclaredAccessibility: Accessibility.Public }) =>
                $"new()",
            _ => null,
        };
    }
}
