using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Changes;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Reads from metadata what Roslyn's symbols leave out: the fields behind events, <c>[NonSerialized]</c> and layouts.</summary>
internal static class RealFields
{
    private const string Interop = "System.Runtime.InteropServices.";

    /// <summary>The instance fields of a type with all its members imported, each with the attribute that hides it, if any.</summary>
    public static Dictionary<string, string?> Of(INamedTypeSymbol whole, StateRules rules)
    {
        if (ReaderOf(whole) is not { } reader)
            return FromSource(whole, rules);

        var fields = new Dictionary<string, string?>();
        foreach (var field in reader.GetTypeDefinition(MetadataTokens.TypeDefinitionHandle(whole.MetadataToken)).GetFields()
            .Select(reader.GetFieldDefinition).Where(field => !field.Attributes.HasFlag(FieldAttributes.Static)))
        {
            fields[reader.GetString(field.Name)] = field.Attributes.HasFlag(FieldAttributes.NotSerialized)
                ? HidingAttributes.NonSerialized
                : HidingAttributes.Among(field.GetCustomAttributes().Select(attribute => NameOf(attribute, reader)), rules);
        }

        return fields;
    }

    /// <summary>The size that a type states for itself, or 0, and the offsets that it states for its fields.</summary>
    public static (int Size, Dictionary<string, int> Offsets) LayoutOf(INamedTypeSymbol type)
    {
        if (ReaderOf(type) is not { } reader)
        {
            var size = type.FindAttribute(Interop + "StructLayoutAttribute")?.NamedArguments.FirstOrDefault(named => named.Key == "Size");
            var placed = type.GetMembers().Select(field => (field.Name, Offset: field.FindAttribute(Interop + "FieldOffsetAttribute")))
                .Where(field => field.Offset?.ConstructorArguments is [{ Value: int }]);
            return (size?.Value.Value as int? ?? 0, placed.ToDictionary(field => field.Name, field => (int)field.Offset!.ConstructorArguments[0].Value!));
        }

        var definition = reader.GetTypeDefinition(MetadataTokens.TypeDefinitionHandle(type.OriginalDefinition.MetadataToken));
        var offsets = definition.GetFields().Select(reader.GetFieldDefinition).Where(field => field.GetOffset() >= 0)
            .GroupBy(field => reader.GetString(field.Name)).ToDictionary(sameName => sameName.Key, sameName => sameName.First().GetOffset());
        return (definition.GetLayout().Size, offsets);
    }

    /// <summary>Whether a compiled type has a static that holds an object of a class. It is far quicker than importing its members.</summary>
    public static bool HasStaticObject(INamedTypeSymbol type) => ReaderOf(type) is { } reader
        && reader.GetTypeDefinition(MetadataTokens.TypeDefinitionHandle(type.MetadataToken)).GetFields().Select(reader.GetFieldDefinition)
            .Any(field => field.Attributes.HasFlag(FieldAttributes.Static) && reader.GetBlobBytes(field.Signature) is [_, var kind, ..]
                && (kind == (byte)SignatureTypeKind.Class || kind == (byte)SignatureTypeCode.GenericTypeInstance));

    private static MetadataReader? ReaderOf(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.IsEmpty ? type.ContainingModule?.GetMetadata()?.GetMetadataReader() : null;

    private static Dictionary<string, string?> FromSource(INamedTypeSymbol type, StateRules rules)
    {
        var fields = new Dictionary<string, string?>();
        foreach (var member in type.GetMembers().Where(member => !member.IsStatic))
        {
            if (member is IFieldSymbol)
                fields[member.Name] = HidingAttributes.Among(member.GetAttributes().Select(HidingAttributes.NameOf), rules);
            else if (member is IEventSymbol { IsAbstract: false, AddMethod.IsImplicitlyDeclared: true } fieldLike)
                fields[member.Name] = HidingAttributes.OnFieldOf(fieldLike, rules);
        }

        return fields;
    }

    private static string NameOf(CustomAttributeHandle handle, MetadataReader reader) =>
        reader.GetCustomAttribute(handle).Constructor is { Kind: HandleKind.MemberReference } constructor
        && reader.GetMemberReference((MemberReferenceHandle)constructor).Parent is { Kind: HandleKind.TypeReference } type
        && reader.GetTypeReference((TypeReferenceHandle)type) is var named
            ? $"{reader.GetString(named.Namespace)}.{reader.GetString(named.Name)}"
            : "";
}
