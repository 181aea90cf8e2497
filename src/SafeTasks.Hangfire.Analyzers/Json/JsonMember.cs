using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>A field or property that Newtonsoft.Json writes.</summary>
internal sealed record JsonMember(ISymbol Symbol)
{
    public const string Property = "Newtonsoft.Json.JsonPropertyAttribute";
    public const string DataMember = "System.Runtime.Serialization.DataMemberAttribute";

    public string Name => Symbol.Name;

    public ITypeSymbol Type => TypeOf(Symbol)!;

    /// <summary>The name that a constructor's parameter must have.</summary>
    public string JsonName => GivenName(Symbol) ?? Name;

    public bool HasConverter =>
        Symbol.HasAttribute(JsonContract.Converter)
        || Symbol.FindAttribute(Property)?.NamedArguments.Any(argument => argument.Key == "ItemConverterType") == true;

    public bool IsWritable => Symbol switch
    {
        IFieldSymbol data => !data.IsReadOnly || IsMarked(data),
        IPropertySymbol { SetMethod: { } setter } => setter.DeclaredAccessibility == Accessibility.Public || IsMarked(Symbol),
        _ => false,
    };

    /// <summary>Whether the reader replaces the member's value, where by default it adds to it.</summary>
    public bool IsReplaced =>
        Symbol.FindAttribute(Property)?.NamedArguments.Any(argument => argument.Key == "ObjectCreationHandling") == true;

    public static ITypeSymbol? TypeOf(ISymbol symbol) => (symbol as IFieldSymbol)?.Type ?? (symbol as IPropertySymbol)?.Type;

    public static string? GivenName(ISymbol symbol) =>
        (symbol.FindAttribute(Property) ?? symbol.FindAttribute(DataMember)) is { } mark
            ? (mark.ConstructorArguments.FirstOrDefault().Value
                ?? mark.NamedArguments.FirstOrDefault(argument => argument.Key is "PropertyName" or "Name").Value.Value) as string
            : null;

    public static bool IsMarked(ISymbol symbol) =>
        symbol.HasAttribute(Property) || symbol.HasAttribute(DataMember)
        || symbol.HasAttribute("Newtonsoft.Json.JsonRequiredAttribute")
        || symbol.HasAttribute("Newtonsoft.Json.JsonExtensionDataAttribute");

    /// <summary>Whether its author has said that it need not be stored.</summary>
    public static bool IsIgnored(ISymbol symbol) =>
        symbol.HasAttribute("Newtonsoft.Json.JsonIgnoreAttribute") || symbol.HasAttribute("System.NonSerializedAttribute")
        || symbol.HasAttribute("System.Runtime.Serialization.IgnoreDataMemberAttribute");

    public static bool IsAutomatic(IPropertySymbol property) =>
        !property.ContainingType.GetMembers($"<{property.Name}>k__BackingField").IsEmpty
        || property.ContainingType.GetMembers().Any(member => member is IFieldSymbol data && property.IsSameAs(data.AssociatedSymbol))
        || (property.DeclaringSyntaxReferences.IsEmpty && !property.ContainingType.IsRecord
            && property.GetMethod?.HasAttribute(KnownTypes.CompilerGenerated) == true);
}
