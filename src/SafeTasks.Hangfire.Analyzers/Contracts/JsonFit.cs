using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Reads the recorded JSON of one job into today's types, as Newtonsoft.Json would, and lists what goes wrong.</summary>
internal sealed class JsonFit(StoredJob job, JsonRules rules, JobCheck check)
{
    private const int MaxDepth = 128;
    private const string KeepType = "Keep the old type, and add a member or an overload for the new one";

    private readonly HashSet<(string, string)> _seen = [];

    public List<JobFault> Faults { get; } = [];

    public void Read(string stored, ITypeSymbol declared, JsonUse use, string path, int depth = 0)
    {
        var type = declared.NullableUnderlying() ?? declared;
        var form = rules.Settings.FormOf(type);
        var value = stored.TrimEnd('?');
        if (value == JsonShapes.Unknown || form is JsonForm.Unknown or JsonForm.Custom || use.IsConverted || depth > MaxDepth)
            return;

        var place = new Place(type, form, use, path, depth);
        if (value != stored && declared.IsValueType && !declared.IsDeclaredNullable())
            Faults.Add(new($"'{path}' may be stored as null, which {TypeNames.Display(type)} cannot be", "Keep it nullable"));
        else if (value == JsonShapes.Custom)
            Faults.Add(new($"'{path}' was written by a converter, and has none now", "Keep the converter"));
        else if (!(job.Parts.Find(part => part.Label == value) is { } known ? ReadPart(known, place) : ReadPlain(value, place)))
            Faults.Add(new($"'{path}' was stored as {value.Replace("@", "")}, and is {TypeNames.Display(declared)} now", KeepType));
    }

    private bool ReadPlain(string stored, Place place)
    {
        var item = JsonForms.ItemOf(place.Type);
        switch (stored[0], place.Form)
        {
            case ('[', JsonForm.List):
                ReadItem(stored[1..^1], item, place);
                return true;
            case ('{', JsonForm.Map) when item is INamedTypeSymbol { TypeArguments: [var key, var value] }:
                var colon = stored.IndexOf(':');
                Read(stored[1..colon], key, default, $"a key of {place.Path}", place.Depth + 1);
                ReadItem(stored[(colon + 1)..^1], value, place);
                return true;
            case ('[' or '{', _):
                return JsonRules.IsOfNewtonsoft(place.Type);
            default:
                var scalar = (place.Type as INamedTypeSymbol)?.EnumUnderlyingType ?? place.Type;
                return place.Form == JsonForm.Any || (stored != JsonShapes.Any && place.Form is JsonForm.Scalar or JsonForm.Enum
                    && Scalars.Reads(JsonShapes.ScalarName(scalar), stored));
        }
    }

    private void ReadItem(string stored, ITypeSymbol? item, Place collection)
    {
        if (item is not null)
            Read(stored, item, collection.Use, $"{collection.Path}[]", collection.Depth + 1);
    }

    private bool ReadPart(StoredPart stored, Place place)
    {
        if (JsonRules.IsOfNewtonsoft(place.Type) || !_seen.Add((stored.Label, StoredTypes.NameOf(place.Type))))
            return true;

        switch (stored.Kind, place.Form)
        {
            case (JsonShapes.Classes, _):
                stored.Members.ForEach(choice => ReadClass(choice.Name, choice.Value, place));
                return true;
            case (JsonShapes.Object, JsonForm.Object) when place.Type is INamedTypeSymbol { IsAbstract: false } type:
                ReadObject(stored, rules.SlotsOf(type), place);
                return true;
            case (JsonShapes.Numbers or JsonShapes.Names, JsonForm.Enum):
                Faults.AddRange(EnumFit.Faults(stored, place.Type));
                return true;
            default:
                return stored.Kind != JsonShapes.Object && EnumFit.IsReadAs(stored, JsonShapes.ScalarName(place.Type));
        }
    }

    private void ReadClass(string name, string stored, Place place)
    {
        var hasNames = rules.Settings.HasTypeNames != false || place.Use.HasTypeNames;
        var type = name == JsonShapes.Unnamed ? place.Type : check.Find(name, Faults);
        if (type is null)
            return;

        var holds = $"'{place.Path}' may hold a {StoredTypes.Display(name)}";
        if (!hasNames && !type.IsSameAs(place.Type))
            Faults.Add(new($"{holds}, and the settings no longer read the names of classes", "Keep TypeNameHandling as it was"));
        else if (!check.Loader.CanHold(place.Type, type))
            Faults.Add(new($"{holds}, which is no {TypeNames.Display(place.Type)}", KeepType));
        else
            Read(stored, type, place.Use, place.Path, place.Depth + 1);
    }

    private void ReadObject(StoredPart stored, JsonSlots slots, Place place)
    {
        bool IsNew(JsonSlot slot) => !stored.Members.Exists(member => slot.Takes(member.Name));

        if (!slots.CanBeMade)
        {
            Faults.Add(new($"'{place.Type.Name}' has no constructor that the reader would use", "Mark one [JsonConstructor]"));
            return;
        }

        var added = slots.Stored.Where(IsNew).ToList();
        foreach (var (name, value) in stored.Members)
        {
            var path = $"{place.Path}.{name}";
            var slot = slots.Read.FirstOrDefault(slot => slot.Takes(name));
            if (slot is not null)
                Read(value, slot.Type, JsonUse.Of(slot.Symbol), path, place.Depth + 1);
            if ((slot is null ? Dropped(name, slots, added, path) : Overwritten(slot, slots, added, path)) is { } fault)
                Faults.Add(fault);
        }

        foreach (var slot in slots.Required.Where(IsNew))
            Faults.Add(new($"'{place.Path}.{slot.Name}' is required, and stored jobs lack it", "Make it optional"));
    }

    /// <summary>A member that was only removed is missed by no code. With a new one beside it, it was probably renamed.</summary>
    private static JobFault? Dropped(string name, JsonSlots slots, List<JsonSlot> added, string path) =>
        slots.Unread.FirstOrDefault(slot => slot.Takes(name)) switch
        {
            _ when slots.TakesAnyName => null,
            _ when added is [var first, ..] =>
                new($"'{path}' is no longer read, and stored jobs have no '{first.Name}'", GiveOldName(name, first)),
            { } unread when JsonSlots.HasState(new(unread.Symbol)) =>
                new($"'{path}' is no longer read", "Give it a setter, and mark it [JsonProperty]"),
            null when slots.RefusesUnknown => new($"'{path}' is gone, and the reader refuses unknown members", "Keep it"),
            _ => null,
        };

    private static string GiveOldName(string name, JsonSlot successor)
    {
        var target = MemberSyntax.Of(successor.Symbol).OfType<ParameterSyntax>().Any() ? "property: " : "";
        return $"Mark its successor [{target}JsonProperty({StringLiteral.Of(name)})]";
    }

    private JobFault? Overwritten(JsonSlot slot, JsonSlots slots, List<JsonSlot> added, string path)
    {
        var reset = added.Find(other => slot.PassesTo(other) && other.IsResetByDefault);
        return reset is not null && !slots.Stored.Contains(slot) && rules.Settings.ResetsAbsentMembers
            ? new($"'{path}' is passed to '{reset.Name}', which the settings reset as stored jobs lack it", GiveOldName(slot.Name, reset))
            : null;
    }

    private sealed record Place(ITypeSymbol Type, JsonForm Form, JsonUse Use, string Path, int Depth);
}
