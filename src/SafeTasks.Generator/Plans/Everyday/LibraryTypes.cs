using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>The types of popular libraries whose fields alone would not carry them. Only generated code names these libraries.</summary>
internal static class LibraryTypes
{
    /// <summary>NodaTime compares eras by reference, and two of them have the same name. The order is stored.</summary>
    private static readonly string[] Eras = ["Common", "BeforeCommon", "AnnoMartyrum", "AnnoHegirae", "AnnoMundi", "AnnoPersico", "Bahai"];

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules) => type.ContainingAssembly?.Name switch
    {
        "Newtonsoft.Json" when type.IsOrInherits("Newtonsoft.Json.Linq.JToken") => Adapted(type, AdapterKind.JToken, type.Name, rules),
        "NodaTime" => PlanNodaTime(type, rules),
        _ => ProtobufTypes.Plan(type, rules),
    };

    public static BuiltInPlan Adapted(INamedTypeSymbol type, AdapterKind kind, string wireName, ShippingRules rules, string arguments = "")
    {
        var adapter = new AdapterPlan(type, kind, rules.Compilation);
        return new BuiltInPlan(type, wireName, (namer, _) => $"{adapter.Reference(namer)}.Instance.For<{namer.Plain(type)}>({arguments})")
        {
            Adapter = adapter,
            Everyday = EverydayIdentity.Of(type),
        };
    }

    private static BuiltInPlan? PlanNodaTime(INamedTypeSymbol type, ShippingRules rules) => type.DottedName() switch
    {
        "NodaTime.DateTimeZone" or "NodaTime.TimeZones.BclDateTimeZone" => Adapted(type, AdapterKind.DateTimeZone, type.Name, rules),
        "NodaTime.CalendarSystem" => EverydayTypes.Calling(type, (namer, _) =>
            $"Converted<{namer.Plain(type)}, string>({Names.Formatters}.String, calendar => calendar.Id, {namer.Plain(type)}.ForId)"),
        "NodaTime.Calendars.Era" when Eras.All(era => !type.GetMembers(era).IsEmpty) =>
            EverydayTypes.Calling(type, (namer, _) => $"OneOf({string.Join(", ", Eras.Select(era => $"{namer.Plain(type)}.{era}"))})"),
        _ => null,
    };
}
