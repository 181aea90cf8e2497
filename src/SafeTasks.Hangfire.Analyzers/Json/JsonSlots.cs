using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>The names that Newtonsoft.Json writes for one class or struct, and those that it reads.</summary>
internal sealed class JsonSlots
{
    private const string ExtensionData = "Newtonsoft.Json.JsonExtensionDataAttribute";

    // Values of Newtonsoft.Json.Required and Newtonsoft.Json.MissingMemberHandling.
    private const int AllowNull = 1;
    private const int Always = 2;
    private const int Error = 1;

    private static readonly Regex WordStart = new(@"(?<=[^\p{Lu}_])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})");

    private readonly INamedTypeSymbol _type;
    private readonly string? _separator;

    public JsonSlots(INamedTypeSymbol type, JsonRules rules)
    {
        _type = type;
        var options = type.SelfAndBases().Select(level => level.FindAttribute(JsonContract.Object)).FirstOrDefault(mark => mark is not null)
            ?.NamedArguments.ToDictionary(option => option.Key, option => option.Value.Value) ?? [];
        _separator = options.TryGetValue("NamingStrategyType", out var naming)
            ? SeparatorOf((naming as ITypeSymbol)?.Name)
            : rules.Settings.Separator;
        RefusesUnknown = options.TryGetValue("MissingMemberHandling", out var missing)
            ? missing is Error
            : rules.Settings.RefusesUnknownMembers;
        if (JsonForms.IsTuple(type))
        {
            string NameAt(int index) => type.Name == "KeyValuePair" ? (index == 0 ? "Key" : "Value") : $"Item{index + 1}";
            Read = Stored = [.. type.TypeArguments.Select((item, index) => new JsonSlot(NameAt(index), item, item))];
            return;
        }

        var contract = rules.ContractOf(type);
        var restores = rules.Settings.AreUnknowable ? HasState : rules.Restores(contract);
        var members = contract.Members.Where(member => !member.Symbol.HasAttribute(ExtensionData)).ToList();
        CanBeMade = contract.Constructor is not null || contract.WritesAllFields || rules.Settings.AreUnknowable;
        TakesAnyName = members.Count < contract.Members.Count || contract.WritesAllFields;
        Stored = [.. members.Where(restores).Select(member => SlotOf(member.Symbol))];
        Unread =
        [
            .. contract.Hierarchy.SelectMany(level => level.GetMembers())
                .Where(member => member is { IsStatic: false } and (IFieldSymbol or IPropertySymbol)).Select(SlotOf).Except(Stored),
        ];
        Read = [.. Stored, .. contract.Setters.Select(SlotOf), .. contract.Constructor?.Parameters.Select(SlotOf) ?? []];
    }

    /// <summary>What is written, and comes back.</summary>
    public IReadOnlyList<JsonSlot> Stored { get; }

    /// <summary>The other fields and properties.</summary>
    public IReadOnlyList<JsonSlot> Unread { get; } = [];

    public IReadOnlyList<JsonSlot> Read { get; }

    public IEnumerable<JsonSlot> Required => Read.Where(slot => slot.Symbol.GetAttributes().Any(Requires));

    public bool CanBeMade { get; } = true;

    public bool TakesAnyName { get; }

    public bool RefusesUnknown { get; }

    public static string? SeparatorOf(string? namingStrategy) => namingStrategy switch
    {
        "SnakeCaseNamingStrategy" => "_",
        "KebabCaseNamingStrategy" => "-",
        _ => null,
    };

    public static bool HasState(JsonMember member) =>
        member.Symbol is not IPropertySymbol { SetMethod: null } property || JsonMember.IsAutomatic(property);

    private static bool Requires(AttributeData mark) =>
        mark.AttributeClass.Is("Newtonsoft.Json.JsonRequiredAttribute")
        || ((mark.AttributeClass.Is(JsonMember.Property) || mark.AttributeClass.Is(JsonMember.DataMember))
            && mark.NamedArguments.Any(option =>
                option is { Key: "Required", Value.Value: AllowNull or Always } or { Key: "IsRequired", Value.Value: true }));

    private JsonSlot SlotOf(ISymbol symbol) => new(
        JsonMember.GivenName(symbol) ?? (_separator is null ? symbol.Name : WordStart.Replace(symbol.Name, _separator).ToLowerInvariant()),
        (symbol as IParameterSymbol)?.Type ?? JsonRules.TypeIn(_type, new(symbol)),
        symbol);
}
