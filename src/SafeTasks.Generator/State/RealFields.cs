using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;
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
        foreach (var field in FieldsOf(whole, reader).Where(field => !field.Attributes.HasFlag(FieldAttributes.Static)))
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
            var placed = type.GetMembers().Where(member => member.Kind == SymbolKind.Field)
                .Select(field => (field.Name, Offset: OffsetOf(field))).Where(field => field.Offset is not null);
            return (size?.Value.Value as int? ?? 0, placed.ToDictionary(field => field.Name, field => field.Offset!.Value));
        }

        var offsets = FieldsOf(type, reader).Where(field => field.GetOffset() >= 0).GroupBy(field => reader.GetString(field.Name))
            .ToDictionary(sameName => sameName.Key, sameName => sameName.First().GetOffset());
        return (DefinitionOf(type, reader).GetLayout().Size, offsets);
    }

    /// <summary>Whether a compiled type has a static that holds an object. It is far quicker than importing its members.</summary>
    public static bool HasStaticObject(INamedTypeSymbol type) => ReaderOf(type) is { } reader && FieldsOf(type, reader)
        .Where(field => field.Attributes.HasFlag(FieldAttributes.Static))
        .Select(field => reader.GetBlobBytes(field.Signature))
        .Any(signature => signature is [_, (byte)SignatureTypeKind.Class or (byte)SignatureTypeCode.GenericTypeInstance, ..]);

    private static int? OffsetOf(ISymbol field) =>
        field.FindAttribute(Interop + "FieldOffsetAttribute")?.ConstructorArguments is [{ Value: int offset }] ? offset : null;

    private static MetadataReader? ReaderOf(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.IsEmpty ? type.ContainingModule?.GetMetadata()?.GetMetadataReader() : null;

    private static TypeDefinition DefinitionOf(INamedTypeSymbol type, MetadataReader reader) =>
        reader.GetTypeDefinition(MetadataTokens.TypeDefinitionHandle(type.OriginalDefinition.MetadataToken));

    private static IEnumerable<FieldDefinition> FieldsOf(INamedTypeSymbol type, MetadataReader reader) =>
        DefinitionOf(type, reader).GetFields().Select(reader.GetFieldDefinition);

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

    private static string NameOf(CustomAttributeHandle handle, MetadataReader reader)
    {
        if (reader.GetCustomAttribute(handle).Constructor is not { Kind: HandleKind.MemberReference } constructor
            || reader.GetMemberReference((MemberReferenceHandle)constructor).Parent is not { Kind: HandleKind.TypeReference } type)
        {
            return "";
        }

        var named = reader.GetTypeReference((TypeReferenceHandle)type);
        return $"{reader.GetString(named.Namespace)}.{reader.GetString(named.Name)}";
    }
}
