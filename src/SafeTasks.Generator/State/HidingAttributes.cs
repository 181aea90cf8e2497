using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Reads the attributes with which a model hides a member from other serializers.</summary>
internal static class HidingAttributes
{
    public const string NonSerialized = "NonSerialized";

    public static readonly HashSet<string> Known =
    [
        "System.Text.Json.Serialization.JsonIgnoreAttribute", "Newtonsoft.Json.JsonIgnoreAttribute",
        "System.Runtime.Serialization.IgnoreDataMemberAttribute", "System.NonSerializedAttribute", KnownTypes.IgnoreMember,
    ];

    private const int AlwaysIgnored = 1;

    private static readonly string[] Including =
    [
        KnownTypes.Key, KnownTypes.ShipsAs, "System.Text.Json.Serialization.JsonIncludeAttribute", "Newtonsoft.Json.JsonPropertyAttribute",
        "System.Runtime.Serialization.DataMemberAttribute",
    ];

    /// <summary>The attribute that hides the member itself, or the property that is its one way in. Null if there is none.</summary>
    public static string? On(StateMember member, StateRules rules) =>
        (member.IsNonSerialized ? NonSerialized : Among(member.Attributes, rules))
        ?? (member.Privacy != Privacy.None && rules.WrapperOf(member) is { } wrapper
            ? Among(wrapper.GetAttributes(), rules, countsIgnoreMember: wrapper.SetMethod is not null)
            : null);

    /// <summary>The attribute that hides a property which shows the member.</summary>
    public static string? OnViewOf(StateMember member, StateRules rules) => rules.ViewsOf(member)
        .Select(view => Among(view.GetAttributes(), rules, countsIgnoreMember: !member.IsInSource))
        .FirstOrDefault(hiding => hiding is not null);

    /// <summary>Whether another attribute says that the member is meant to be sent.</summary>
    public static bool IsIncludedOnPurpose(StateMember member) => Including.Any(attribute => member.Find(attribute) is not null);

    public static string NameOf(AttributeData attribute) => attribute.AttributeClass?.DottedName() ?? "";

    /// <summary>The first of these full names that hides, as the user writes it.</summary>
    public static string? Among(IEnumerable<string> attributes, StateRules rules) =>
        attributes.FirstOrDefault(rules.Hides)?.Split('.')[^1].Replace(nameof(Attribute), "");

    // Roslyn does not show the field behind an event, so its attributes are bound from the syntax.
    public static string? OnFieldOf(IEventSymbol fieldLike, StateRules rules) => Among(
        from reference in fieldLike.DeclaringSyntaxReferences
        from list in reference.GetSyntax().FirstAncestorOrSelf<EventFieldDeclarationSyntax>()?.AttributeLists ?? default
        where list.Target?.Identifier.IsKind(SyntaxKind.FieldKeyword) == true
        from attribute in list.Attributes
        select rules.Code.ModelOf(fieldLike, attribute)?.GetTypeInfo(attribute).Type?.DottedName() ?? "",
        rules);

    // System.Text.Json's attribute can also say to skip only a null or a default.
    private static string? Among(IEnumerable<AttributeData> attributes, StateRules rules, bool countsIgnoreMember = false) => Among(
        attributes.Where(mark => mark.NamedArguments.All(argument => argument is not { Key: "Condition", Value.Value: not AlwaysIgnored }))
            .Where(mark => countsIgnoreMember || !mark.AttributeClass.Is(KnownTypes.IgnoreMember))
            .Select(NameOf),
        rules);
}
