using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>What becomes of the identity of an everyday type's objects.</summary>
/// <param name="Family">Equal for types whose values may share an object, as two nodes share their tree. Null if none is tracked.</param>
/// <param name="IsWorkersOwn">Whether a value arrives as the worker's own instance, so that comparing by reference is right.</param>
internal sealed record EverydayIdentity(string? Family, bool IsWorkersOwn = false)
{
    public static EverydayIdentity Of(INamedTypeSymbol type) => type.Name switch
    {
        _ when type.IsOrInherits("Newtonsoft.Json.Linq.JToken") => new("JToken"),
        _ when type.IsOrInherits("System.Text.Json.Nodes.JsonNode") => new("JsonNode"),
        _ when type.IsOrInherits("System.Xml.Linq.XObject") => new("XObject"),
        _ when type.IsOrInherits("System.Net.EndPoint") => new("EndPoint"),
        _ when type.IsOrInherits("Google.Protobuf.IMessage") => new(type.DottedName()),
        _ when type.IsValueType || type.IsOrInherits("System.Text.Encoding") => new(Family: null),
        "CultureInfo" or "NumberFormatInfo" or "DateTimeFormatInfo" => new("CultureInfo"),
        "Lookup" => new("ILookup"),
        "CalendarSystem" or "Era" or "DateTimeZone" => new(Family: null, IsWorkersOwn: true),
        "IPAddress" or "PhysicalAddress" or "MailAddress" or "HttpMethod" or "TimeZoneInfo" or "BclDateTimeZone" or "StringComparer"
            or "XName" or "XNamespace" or "ByteString" => new(Family: null),
        var name => new(name),
    };
}
