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

    public static IEnumerable<AttributeData> ListOf(ITypeSymbol owner) =>
        owner.GetAttributes().Where(attribute => Attributes.Any(attribute.AttributeClass.Is));

    /// <summary>A root often lists the whole hierarchy, which then serves the classes in between too.</summary>
    public static SortedDictionary<int, INamedTypeSymbol> Of(INamedTypeSymbol type) =>
        ListedBy(type.SelfAndBases().Concat(type.AllInterfaces), type);

    /// <summary>Each with a key that follows from its discriminator, or else its name, so that their order does not matter.</summary>
    public static SortedDictionary<int, INamedTypeSymbol> ListedBy(IEnumerable<ITypeSymbol> owners, INamedTypeSymbol type)
    {
        var cases = new SortedDictionary<int, INamedTypeSymbol>();
        foreach (var attribute in type.IsSealed ? [] : owners.SelectMany(ListOf))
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
