using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The framework's everyday types. Each has a member of the runtime's <c>EverydayFormatters</c> behind it.</summary>
internal static class EverydayTypes
{
    /// <summary>For each type, the generic method that serves its whole family, or null if it has a property of its own name.</summary>
    private static readonly Dictionary<string, string?> Families = new (string Namespace, string? Family, string Names)[]
    {
        ("System", null, "Index Range TimeZoneInfo StringComparer"),
        ("System.Collections.Specialized", null, "NameValueCollection"),
        ("System.Drawing", null, "Color Point PointF Size SizeF Rectangle RectangleF"),
        ("System.Globalization", null, "CultureInfo NumberFormatInfo DateTimeFormatInfo"),
        ("System.Net", null, "IPAddress IPNetwork"),
        ("System.Net", "EndPoint", "EndPoint IPEndPoint DnsEndPoint"),
        ("System.Net.Http", null, "HttpMethod"),
        ("System.Net.Mail", null, "MailAddress"),
        ("System.Net.NetworkInformation", null, "PhysicalAddress"),
        ("System.Text", null, "StringBuilder"),
        ("System.Text", "Encoding", "Encoding ASCIIEncoding UTF8Encoding UnicodeEncoding UTF32Encoding"),
        ("System.Text.Json", null, "JsonElement JsonDocument"),
        ("System.Text.Json.Nodes", "JsonNode", "JsonNode JsonObject JsonArray JsonValue"),
        ("System.Text.RegularExpressions", null, "Regex"),
        ("System.Xml.Linq", null, "XName XNamespace"),
        ("System.Xml.Linq", "Xml", "XObject XNode XContainer XElement XDocument XAttribute"),
        ("System.Xml.Linq", "Xml", "XText XCData XComment XProcessingInstruction XDocumentType"),
    }.SelectMany(row => row.Names.Split(' ').Select(name => (Name: $"{row.Namespace}.{name}", row.Family)))
        .ToDictionary(row => row.Name, row => row.Family);

    /// <summary>A type that the user has vouched for ships by its members, as it did before it was known here.</summary>
    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = rules.Origins.HasKnownName(type) ? PlanFramework(type, rules) : LibraryTypes.Plan(type, rules);
        return plan is null || rules.Origins.IsVouchedFor(type) ? null : plan;
    }

    /// <summary>A plan whose formatter comes from <c>EverydayFormatters</c>.</summary>
    public static BuiltInPlan Calling(INamedTypeSymbol type, FormattableString member, params Edge[] edges) =>
        new(type, type.Name, $"{Hole.EverydayFormatters}.{member}", edges) { Everyday = EverydayIdentity.Of(type) };

    private static BuiltInPlan? PlanFramework(INamedTypeSymbol type, ShippingRules rules) => type.DottedName() switch
    {
        var name when Families.TryGetValue(name, out var family) =>
            family is null ? Calling(type, $"{type.Name}") : Calling(type, $"{family}<{type}>()"),
        "System.BinaryData" => PlanBinaryData(type),
        "Microsoft.Extensions.Primitives.StringValues" =>
            Calling(type, $"Converted<{type}, string[]>({Hole.Formatters}.Array({Hole.Formatters}.String), all => all, all => all)"),
        "System.Linq.ILookup" or "System.Linq.Lookup" when type.TypeArguments is [var key, var element] => Calling(
            type, $"Lookup<{type}, {key}, {element}>({Hole.Inner})",
            new Edge(".Keys[]", key), new Edge("[]", rules.Compilation.CreateArrayTypeSymbol(element))),
        "System.Linq.IGrouping" when type.TypeArguments is [var key, var element] => Calling(
            type, $"Grouping({Hole.Inner})",
            new Edge(".Key", key), new Edge("", rules.Compilation.CreateArrayTypeSymbol(element))),
        _ => null,
    };

    // Versions before 8 have no media type.
    private static BuiltInPlan PlanBinaryData(INamedTypeSymbol type) => type.GetMembers("MediaType").IsEmpty
        ? Calling(type, $"BinaryData<{type}>(data => (data.ToMemory(), null), (bytes, _) => new(bytes))")
        : Calling(type, $"BinaryData<{type}>(data => (data.ToMemory(), data.MediaType), (bytes, mediaType) => new(bytes, mediaType))");
}
