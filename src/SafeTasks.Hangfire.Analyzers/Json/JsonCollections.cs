using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What Newtonsoft.Json loses of a type that it writes as an array or a dictionary.</summary>
internal static class JsonCollections
{
    private const string Collection = "System.Collections.Generic.ICollection";

    private static readonly string[] FixedKinds = ["ReadOnly", "Immutable", "Frozen"];

    public static bool IsCollection(ITypeSymbol type) =>
        type.SpecialType != SpecialType.System_String
        && type.IsOrInherits("System.Collections.IEnumerable")
        && !type.HasAttribute(JsonContract.Object);

    /// <summary>Whether the reader adds to an existing object of this type, and so needs no setter for it.</summary>
    public static bool CanBeFilled(ITypeSymbol type) =>
        type is INamedTypeSymbol { IsValueType: false }
        && type.IsOrInherits(Collection)
        && !IsFixed(type);

    public static bool IsFixed(ITypeSymbol type) =>
        type.SelfAndBases().Any(level => level.IsInFramework() && FixedKinds.Any(level.Name.Contains));

    public static JsonLoss? FindLoss(INamedTypeSymbol type, Func<ITypeSymbol, JsonLoss?> visit, bool onlyFailures)
    {
        if (!onlyFailures && type.SelfAndBases().Any(IsStack))
            return new($"is a {type.Name}, which would arrive upside down", JsonLoss.Port);

        var item = type.AllInterfaces.Prepend(type).FirstOrDefault(contract => contract.Is(KnownTypes.Sequence))?.TypeArguments[0];
        if (item is null)
            return null;
        if (!JsonRules.IsFramework(type) && FindOwnLoss(type, onlyFailures) is { } own)
            return own;
        if (!IsDictionary(type) || item is not INamedTypeSymbol { TypeArguments: [var key, var value] })
            return visit(item)?.Under("[]");

        var isText = JsonRules.IsScalar(key) || JsonRules.HasTypeConverter(key) || key.TypeKind == TypeKind.TypeParameter
            || (JsonRules.IsFramework(key) && !key.IsTupleType && key.Name != "Tuple");
        return isText
            ? visit(value)?.Under("[]")
            : new($"has keys of {(key.IsTupleType ? "a tuple type" : key.Name)}, which cannot be read from text", JsonLoss.Port);
    }

    public static bool IsDictionary(ITypeSymbol type) =>
        type.IsOrInherits("System.Collections.Generic.IDictionary") || type.IsOrInherits("System.Collections.Generic.IReadOnlyDictionary");

    private static bool IsStack(ITypeSymbol type) => JsonRules.IsFramework(type) && type.Name.EndsWith("Stack", StringComparison.Ordinal);

    private static JsonLoss? FindOwnLoss(INamedTypeSymbol type, bool onlyFailures)
    {
        var extra = type.SelfAndBases().TakeWhile(part => !JsonRules.IsFramework(part)).SelectMany(part => part.GetMembers())
            .OfType<IPropertySymbol>()
            .FirstOrDefault(property => property is { IsStatic: false, IsIndexer: false, DeclaredAccessibility: Accessibility.Public }
                && JsonMember.IsAutomatic(property) && !JsonMember.IsIgnored(property) && !IsCollection(property.Type)
                && property.FrameworkName() is null);
        if (extra is not null && !onlyFailures)
            return new JsonLoss("is not written, because its object is a collection", JsonLoss.Port).Under($".{extra.Name}");

        var constructors = type.InstanceConstructors;
        var isReadable = type.IsAbstract
            || (type.IsOrInherits(Collection) && constructors.Any(constructor => constructor.Parameters.IsEmpty))
            || constructors.Any(constructor => constructor.Parameters is [{ Type: var only }] && IsCollection(only));
        return isReadable ? null : new($"is a {type.Name}, which the reader can neither add to nor make from its items", JsonLoss.Port);
    }
}
