using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.State;

/// <summary>Reads from metadata what Roslyn's symbols leave out: the fields behind events, and <c>[NonSerialized]</c>.</summary>
internal static class RealFields
{
    /// <summary>The instance fields of a type with all its members imported, each with the attribute that hides it, if any.</summary>
    public static Dictionary<string, string?> Of(INamedTypeSymbol whole)
    {
        if (!whole.DeclaringSyntaxReferences.IsEmpty || whole.ContainingModule.GetMetadata()?.GetMetadataReader() is not { } reader)
            return FromSource(whole);

        var fields = new Dictionary<string, string?>();
        foreach (var field in reader.GetTypeDefinition(MetadataTokens.TypeDefinitionHandle(whole.MetadataToken)).GetFields()
            .Select(reader.GetFieldDefinition).Where(field => !field.Attributes.HasFlag(FieldAttributes.Static)))
        {
            fields[reader.GetString(field.Name)] = field.Attributes.HasFlag(FieldAttributes.NotSerialized)
                ? HidingAttributes.NonSerialized
                : HidingAttributes.AmongNames(field.GetCustomAttributes().Select(attribute => NameOf(attribute, reader)));
        }

        return fields;
    }

    private static Dictionary<string, string?> FromSource(INamedTypeSymbol type)
    {
        var fields = new Dictionary<string, string?>();
        foreach (var member in type.GetMembers().Where(member => !member.IsStatic))
        {
            if (member is IFieldSymbol)
                fields[member.Name] = HidingAttributes.AmongNames(member.GetAttributes().Select(mark => mark.AttributeClass?.Name ?? ""));
            else if (member is IEventSymbol { IsAbstract: false, AddMethod.IsImplicitlyDeclared: true } fieldLike)
                fields[member.Name] = HidingAttributes.OnFieldOf(fieldLike);
        }

        return fields;
    }

    private static string NameOf(CustomAttributeHandle handle, MetadataReader reader) =>
        reader.GetCustomAttribute(handle).Constructor is { Kind: HandleKind.MemberReference } constructor
        && reader.GetMemberReference((MemberReferenceHandle)constructor).Parent is { Kind: HandleKind.TypeReference } type
            ? reader.GetString(reader.GetTypeReference((TypeReferenceHandle)type).Name)
            : "";
}
