using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The closed forms of a generic type that a compiled assembly uses. What is not closed decodes as null.</summary>
internal sealed class IlConstructions(IlModule module, StateRules rules) : ISignatureTypeProvider<ITypeSymbol?, object?>
{
    public IEnumerable<ITypeSymbol?> Of(INamedTypeSymbol definition)
    {
        var name = RuntimeNames.Of(definition);
        return Enumerable.Range(1, module.Metadata.GetTableRowCount(TableIndex.TypeSpec)).Select(MetadataTokens.TypeSpecificationHandle)
            .Where(handle => module.NameOf(handle) == name)
            .Select(handle => GetTypeFromSpecification(module.Metadata, null, handle, 0))
            .Where(form => definition.IsSameAs(form?.OriginalDefinition));
    }

    public ITypeSymbol? GetTypeFromSpecification(MetadataReader reader, object? context, TypeSpecificationHandle handle, byte kind) =>
        reader.GetTypeSpecification(handle).DecodeSignature(this, context);

    public ITypeSymbol? GetGenericInstantiation(ITypeSymbol? genericType, ImmutableArray<ITypeSymbol?> typeArguments)
    {
        var parameters = (genericType as INamedTypeSymbol)?.WithContainers().SelectMany(level => level.TypeParameters).ToList();
        return parameters?.Count != typeArguments.Length || typeArguments.Contains(null)
            ? null
            : genericType!.Substitute(rules.Compilation, parameter => typeArguments[parameters.FindIndex(parameter.IsSameAs)]!);
    }

    public ITypeSymbol? GetPrimitiveType(PrimitiveTypeCode typeCode) => Named($"System.{typeCode}");

    public ITypeSymbol? GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte kind) =>
        Named(module.NameOf(handle));

    public ITypeSymbol? GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte kind) => Named(module.NameOf(handle));

    public ITypeSymbol? GetSZArrayType(ITypeSymbol? elementType) => ArrayOf(elementType, rank: 1);

    public ITypeSymbol? GetArrayType(ITypeSymbol? elementType, ArrayShape shape) => ArrayOf(elementType, shape.Rank);

    public ITypeSymbol? GetModifiedType(ITypeSymbol? modifier, ITypeSymbol? unmodifiedType, bool isRequired) => unmodifiedType;

    public ITypeSymbol? GetGenericMethodParameter(object? genericContext, int index) => null;

    public ITypeSymbol? GetGenericTypeParameter(object? genericContext, int index) => null;

    public ITypeSymbol? GetByReferenceType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetPointerType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetPinnedType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetFunctionPointerType(MethodSignature<ITypeSymbol?> signature) => null;

    private IArrayTypeSymbol? ArrayOf(ITypeSymbol? item, int rank) =>
        item is null ? null : rules.Compilation.CreateArrayTypeSymbol(item, rank);

    private INamedTypeSymbol? Named(string name) => IlModule.IsCompilers(name) ? null : rules.Code.Find(name);
}
