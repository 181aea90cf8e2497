using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The types of popular libraries whose fields alone would not carry them. Only generated code names these libraries.</summary>
internal static class LibraryTypes
{
    /// <summary>NodaTime compares eras by reference, and two of them have the same name. The order is stored.</summary>
    private static readonly string[] Eras = ["Common", "BeforeCommon", "AnnoMartyrum", "AnnoHegirae", "AnnoMundi", "AnnoPersico", "Bahai"];

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules) => type.ContainingAssembly?.Name switch
    {
        "Newtonsoft.Json" when type.IsOrInherits("Newtonsoft.Json.Linq.JToken") => Adapted(type, AdapterKind.JToken, type.Name),
        "NodaTime" => PlanNodaTime(type),
        _ => ProtobufTypes.Plan(type, rules),
    };

    public static BuiltInPlan Adapted(INamedTypeSymbol type, AdapterKind kind, string wireName, string arguments = "") =>
        new(type, wireName, $"{kind}.Instance.For<{type}>({arguments})") { Everyday = EverydayIdentity.Of(type) };

    private static BuiltInPlan? PlanNodaTime(INamedTypeSymbol type) => type.DottedName() switch
    {
        "NodaTime.DateTimeZone" or "NodaTime.TimeZones.BclDateTimeZone" => Adapted(type, AdapterKind.DateTimeZone, type.Name),
        "NodaTime.CalendarSystem" =>
            EverydayTypes.Calling(type, $"Converted<{type}, string>({Hole.Formatters}.String, calendar => calendar.Id, {type}.ForId)"),
        "NodaTime.Calendars.Era" when Eras.All(era => !type.GetMembers(era).IsEmpty) =>
            EverydayTypes.Calling(type, $"OneOf({Eras.Select<string, FormattableString>(era => $"{type}.{era}").ToList()})"),
        _ => null,
    };
}
