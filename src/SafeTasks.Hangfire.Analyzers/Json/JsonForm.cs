using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What Newtonsoft.Json writes for a type.</summary>
internal enum JsonForm
{
    /// <summary>The type is not known here.</summary>
    Unknown,
    Any,
    Custom,
    Scalar,
    Enum,
    List,
    Map,
    Object,
}

internal static class JsonForms
{
    public static JsonForm FormOf(this JsonSettings settings, ITypeSymbol type) => type switch
    {
        { TypeKind: TypeKind.TypeParameter or TypeKind.Error } => JsonForm.Unknown,
        { SpecialType: SpecialType.System_Object } or IDynamicTypeSymbol => JsonForm.Any,
        _ when JsonRules.IsOfNewtonsoft(type) && type.IsReferenceType => JsonForm.Any,
        { TypeKind: TypeKind.Enum } => JsonUse.Of(type).IsConverted || settings.Converts(type) ? JsonForm.Custom : JsonForm.Enum,
        IArrayTypeSymbol array => array.ElementType.SpecialType == SpecialType.System_Byte ? JsonForm.Scalar : JsonForm.List,
        _ when IsTuple(type) => JsonForm.Object,
        _ when JsonRules.IsFramework(type) && !JsonCollections.IsCollection(type) => JsonForm.Scalar,
        _ when JsonRules.HasConverter(type) || settings.Converts(type) => JsonForm.Custom,
        _ when JsonCollections.IsCollection(type) => JsonCollections.IsDictionary(type) ? JsonForm.Map : JsonForm.List,
        _ => JsonForm.Object,
    };

    public static bool IsTuple(ITypeSymbol type) => type.IsInFramework() && type.Name is "ValueTuple" or "Tuple" or "KeyValuePair";

    /// <summary>What a list holds, or null if that is not declared. A map's items are its pairs.</summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol collection) => (collection as IArrayTypeSymbol)?.ElementType
        ?? collection.AllInterfaces.Prepend(collection).OfType<INamedTypeSymbol>()
            .FirstOrDefault(contract => contract.Is(KnownTypes.Sequence))?.TypeArguments[0];

    public static IEnumerable<IFieldSymbol> ValuesOf(ITypeSymbol enumeration) =>
        enumeration.GetMembers().OfType<IFieldSymbol>().Where(value => value.HasConstantValue);

    /// <summary>The text that stands for an enum's value where it is written by name.</summary>
    public static string TextOf(IFieldSymbol value) =>
        value.FindAttribute("System.Runtime.Serialization.EnumMemberAttribute")?.NamedArguments.FirstOrDefault().Value.Value as string
        ?? value.Name;

    public static string NumberOf(IFieldSymbol value) => FormattableString.Invariant($"{value.ConstantValue}");
}
