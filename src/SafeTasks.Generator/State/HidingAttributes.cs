using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Reads the attributes with which a model hides a member from other serializers.</summary>
internal static class HidingAttributes
{
    public const string NonSerialized = "NonSerialized";

    private const int AlwaysIgnored = 1;

    private static readonly string[] Hiding = ["JsonIgnore", "IgnoreDataMember", NonSerialized, "IgnoreMember"];
    private static readonly string[] Including = ["Key", "ShipsAs", "JsonInclude", "JsonProperty", "DataMember"];

    /// <summary>The attribute that hides the member itself, or the property that is its one way in. Null if there is none.</summary>
    public static string? On(StateMember member) =>
        (member.IsNonSerialized ? NonSerialized : Among(member.Attributes))
        ?? (member.Privacy != Privacy.None && BorrowedAttributes.NamesakeOf(member) is { } wrapper && wrapper.Type.IsSameAs(member.Type)
            ? Among(wrapper.GetAttributes(), countsIgnoreMember: wrapper.SetMethod is not null)
            : null);

    /// <summary>Whether a hidden property shows the member, as <c>Events => _events.AsReadOnly()</c> does.</summary>
    public static bool IsShownByHiddenProperty(StateMember member) =>
        BorrowedAttributes.ViewsOf(member).Any(view => Among(view.GetAttributes(), countsIgnoreMember: !member.IsInSource) is not null);

    /// <summary>Whether another attribute says that the member is meant to be sent.</summary>
    public static bool IsIncludedOnPurpose(StateMember member) =>
        member.Attributes.Any(attribute => Including.Contains(Short(attribute.AttributeClass?.Name ?? "")));

    public static string? AmongNames(IEnumerable<string> names) => names.Select(Short).FirstOrDefault(Hiding.Contains);

    // Roslyn does not show the field behind an event, so its attributes are read from the syntax.
    public static string? OnFieldOf(IEventSymbol fieldLike) => AmongNames(fieldLike.DeclaringSyntaxReferences
        .SelectMany(reference => reference.GetSyntax().FirstAncestorOrSelf<EventFieldDeclarationSyntax>()?.AttributeLists ?? default)
        .Where(list => list.Target?.Identifier.IsKind(SyntaxKind.FieldKeyword) == true)
        .SelectMany(list => list.Attributes)
        .Select(attribute => attribute.Name.GetLastToken().ValueText));

    // System.Text.Json's attribute can also say to skip only a null or a default.
    private static string? Among(IEnumerable<AttributeData> attributes, bool countsIgnoreMember = false) => AmongNames(attributes
        .Where(attribute => attribute.NamedArguments.All(argument => argument is not { Key: "Condition", Value.Value: not AlwaysIgnored }))
        .Where(attribute => countsIgnoreMember || !attribute.AttributeClass.Is(KnownTypes.IgnoreMember))
        .Select(attribute => attribute.AttributeClass?.Name ?? ""));

    private static string Short(string name) => name.EndsWith("Attribute", StringComparison.Ordinal) ? name[..^"Attribute".Length] : name;
}
