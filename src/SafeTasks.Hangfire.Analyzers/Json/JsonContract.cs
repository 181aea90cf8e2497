using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>How Newtonsoft.Json treats a class or struct: the members that it writes, and the constructor that it calls.</summary>
internal sealed class JsonContract
{
    public const string Converter = "Newtonsoft.Json.JsonConverterAttribute";
    public const string Object = "Newtonsoft.Json.JsonObjectAttribute";
    public const string Resolver = "Newtonsoft.Json.Serialization.IContractResolver";

    // Values of Newtonsoft.Json.MemberSerialization.
    private const int OptIn = 1;
    private const int Fields = 2;

    public JsonContract(INamedTypeSymbol type)
    {
        Type = type;
        Hierarchy = [.. type.SelfAndBases().TakeWhile(part => !JsonRules.IsFramework(part))];
        var mode = Hierarchy.Select(ModeOf).FirstOrDefault(found => found is not null);
        WritesAllFields = mode == Fields;
        IsOptIn = mode == OptIn;
        Members =
        [
            .. Hierarchy.SelectMany(part => part.GetMembers()).Where(IsWritten)
                .GroupBy(member => member.Name).Select(versions => new JsonMember(versions.First())),
        ];
        Constructor = ChooseConstructor();
    }

    public INamedTypeSymbol Type { get; }

    /// <summary>The type and its base classes, up to the first of the framework's.</summary>
    public IReadOnlyList<INamedTypeSymbol> Hierarchy { get; }

    public bool WritesAllFields { get; }

    public bool IsOptIn { get; }

    public IReadOnlyList<JsonMember> Members { get; }

    /// <summary>The properties that are read and never written, as they have no getter that the writer would call.</summary>
    public IEnumerable<IPropertySymbol> Setters => Hierarchy.SelectMany(part => part.GetMembers()).OfType<IPropertySymbol>()
        .Where(property => property is { IsStatic: false, IsIndexer: false } && !IsWritten(property) && !JsonMember.IsIgnored(property))
        .Where(property => new JsonMember(property).IsWritable && (!IsOptIn || JsonMember.IsMarked(property)));

    /// <summary>Null if the reader would find none.</summary>
    public IMethodSymbol? Constructor { get; }

    public JsonMember? MemberFor(IParameterSymbol parameter) => Members.FirstOrDefault(member =>
        string.Equals(member.JsonName, JsonMember.GivenName(parameter) ?? parameter.Name, StringComparison.OrdinalIgnoreCase)
        || string.Equals(member.Name, parameter.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the reader hands the member's value to a setter or to the constructor.</summary>
    public bool IsAssigned(JsonMember member) => member.IsWritable || Constructor?.Parameters.Any(p => MemberFor(p) == member) == true;

    /// <summary>Whether the reader looks at the member's JSON at all, which it does not for a computed value.</summary>
    public bool IsRead(JsonMember member) =>
        IsAssigned(member) || member.Symbol is not IPropertySymbol property || JsonMember.IsAutomatic(property)
        || JsonCollections.IsCollection(member.Type);

    private static int? ModeOf(INamedTypeSymbol type)
    {
        if (type.FindAttribute(Object) is not { } mark)
            return type.HasAttribute("System.Runtime.Serialization.DataContractAttribute") ? OptIn : null;

        return (mark.ConstructorArguments.FirstOrDefault().Value
            ?? mark.NamedArguments.FirstOrDefault(argument => argument.Key == "MemberSerialization").Value.Value) as int? ?? 0;
    }

    private bool IsWritten(ISymbol member) =>
        member is { IsStatic: false }
            and (IFieldSymbol { AssociatedSymbol: null } or IPropertySymbol { IsIndexer: false, GetMethod: not null })
        && !JsonMember.IsIgnored(member)
        && (JsonMember.IsMarked(member)
            || (!IsOptIn && ((member as IPropertySymbol)?.GetMethod ?? member).DeclaredAccessibility == Accessibility.Public));

    private IMethodSymbol? ChooseConstructor()
    {
        var all = Type.InstanceConstructors;
        if (all.FirstOrDefault(constructor => constructor.HasAttribute("Newtonsoft.Json.JsonConstructorAttribute")) is { } marked)
            return marked;

        var empty = all.FirstOrDefault(constructor => constructor.Parameters.IsEmpty);
        var visible = all.Where(constructor => constructor.DeclaredAccessibility == Accessibility.Public).ToList();

        // A struct's own constructor is used only if all that it takes could not be set otherwise.
        if (Type.IsValueType)
        {
            return visible.Where(constructor => !constructor.IsImplicitlyDeclared).ToList() is [{ Parameters.IsEmpty: false } only]
                && only.Parameters.All(parameter => MemberFor(parameter) is { IsWritable: false })
                    ? only
                    : empty;
        }

        return empty?.DeclaredAccessibility != Accessibility.Public && visible is [var single] ? single : empty;
    }
}
