using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Reads the subtypes that a model lists for other serializers.</summary>
internal static class ListedSubtypes
{
    private static readonly string[] Attributes =
    [
        "System.Text.Json.Serialization.JsonDerivedTypeAttribute",
        "System.Runtime.Serialization.KnownTypeAttribute",
        "System.Xml.Serialization.XmlIncludeAttribute",
    ];

    /// <summary>Each with a key that follows from its discriminator, or else its name, so that their order does not matter.</summary>
    public static SortedDictionary<int, INamedTypeSymbol> Of(INamedTypeSymbol type)
    {
        // A root often lists the whole hierarchy, which then serves the classes in between too.
        var cases = ListedBy(type.SelfAndBases().Concat(type.AllInterfaces), type);

        // A data contract often lists them on the class that has the member instead.
        return cases.Count == 0 && type is { IsAbstract: true, ContainingNamespace: { } space }
            ? ListedBy(space.GetTypeMembers().Where(other => Holds(other, type)).OrderBy(other => other.Name, StringComparer.Ordinal), type)
            : cases;
    }

    private static bool Holds(INamedTypeSymbol owner, INamedTypeSymbol type) =>
        owner.GetAttributes().Any(attribute => Attributes.Any(attribute.AttributeClass.Is))
        && owner.GetMembers().Select(member => (member as IPropertySymbol)?.Type ?? (member as IFieldSymbol)?.Type)
            .Any(held => held?.Parts().Any(type.IsSameAs) == true);

    private static SortedDictionary<int, INamedTypeSymbol> ListedBy(IEnumerable<ITypeSymbol> owners, INamedTypeSymbol type)
    {
        var cases = new SortedDictionary<int, INamedTypeSymbol>();
        var listing = owners.SelectMany(owner => owner.GetAttributes()).Where(attribute => Attributes.Any(attribute.AttributeClass.Is));
        foreach (var attribute in type.IsSealed ? [] : listing)
        {
            if (attribute.ConstructorArguments is not [{ Value: INamedTypeSymbol { IsAbstract: false } subtype }, .. var rest]
                || !subtype.SelfAndBases().Skip(1).Concat(subtype.AllInterfaces).Any(type.IsSameAs) || cases.Values.Any(subtype.IsSameAs))
            {
                continue;
            }

            var key = rest switch
            {
                [{ Value: int number and >= 0 }] => number,
                [{ Value: string discriminator }] => SubtypeKeys.KeyOf(discriminator),
                _ => SubtypeKeys.KeyOf(subtype.Name),
            };
            cases[cases.ContainsKey(key) ? SubtypeKeys.KeyOf(TypeNames.Key(subtype)) : key] = subtype;
        }

        return cases;
    }
}
