using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What the attributes of a member or an enum say about how its value is written.</summary>
internal readonly record struct JsonUse(bool IsConverted, bool HasEnumNames, bool HasTypeNames)
{
    public const string EnumNamer = "StringEnumConverter";

    public static JsonUse Of(ISymbol symbol)
    {
        var options = symbol.FindAttribute(JsonMember.Property)?.NamedArguments ?? [];
        var converter = (symbol.FindAttribute(JsonContract.Converter)?.ConstructorArguments.FirstOrDefault()
            ?? options.FirstOrDefault(option => option.Key == "ItemConverterType").Value).Value as ITypeSymbol;
        var hasEnumNames = converter?.IsOrInherits($"Newtonsoft.Json.Converters.{EnumNamer}") == true;
        var hasTypeNames = options.Any(option => option is { Key: "TypeNameHandling" or "ItemTypeNameHandling", Value.Value: not 0 });
        return new(converter is not null && !hasEnumNames, hasEnumNames, hasTypeNames);
    }
}
