using System.Collections.Immutable;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Turns the types in an assembly's signatures into symbols. One that is open, or has no name in C#, is null.</summary>
internal sealed class IlTypes(IlModule module, IAssemblySymbol assembly, StateRules rules)
    : ISignatureTypeProvider<ITypeSymbol?, IlTypes.Context>
{
    /// <summary>The type arguments in the specification of a generic type or method.</summary>
    public IEnumerable<ITypeSymbol?> ArgumentsIn(EntityHandle use, Context context)
    {
        if (use.Kind == HandleKind.MethodSpecification)
            return module.Metadata.GetMethodSpecification((MethodSpecificationHandle)use).DecodeSignature(this, context);

        // The type itself is passed over, since it may be one that the compiler made for a lambda or an await.
        var signature = module.Metadata.GetBlobReader(module.Metadata.GetTypeSpecification((TypeSpecificationHandle)use).Signature);
        signature.Offset = 2;
        signature.ReadTypeHandle();
        var decoder = new SignatureDecoder<ITypeSymbol?, Context>(this, module.Metadata, context);
        var arguments = new ITypeSymbol?[signature.ReadCompressedInteger()];
        for (var i = 0; i < arguments.Length; i++)
            arguments[i] = decoder.DecodeType(ref signature);
        return arguments;
    }

    public INamedTypeSymbol? Named(string name) =>
        IlModule.IsCompilers(name) ? null : assembly.GetTypeByMetadataName(name) ?? rules.Code.Find(name);

    public ITypeSymbol? GetTypeFromSpecification(MetadataReader reader, Context context, TypeSpecificationHandle handle, byte kind) =>
        reader.GetTypeSpecification(handle).DecodeSignature(this, context);

    public ITypeSymbol? GetGenericInstantiation(ITypeSymbol? genericType, ImmutableArray<ITypeSymbol?> typeArguments) =>
        (genericType as INamedTypeSymbol)?.WithContainers().Sum(level => level.Arity) != typeArguments.Length
        || typeArguments.Contains(null)
            ? null
            : SourceConstructions.Close(genericType!, genericType!, [.. typeArguments!], rules.Compilation);

    public ITypeSymbol? GetGenericTypeParameter(Context context, int index) => context.Arguments.ElementAtOrDefault(index);

    public ITypeSymbol? GetGenericMethodParameter(Context context, int index) =>
        context.Arguments.ElementAtOrDefault(context.OfType + index);

    public ITypeSymbol? GetPrimitiveType(PrimitiveTypeCode typeCode) => Named($"System.{typeCode}");

    public ITypeSymbol? GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte kind) =>
        Named(module.NameOf(handle));

    public ITypeSymbol? GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte kind) => Named(module.NameOf(handle));

    public ITypeSymbol? GetSZArrayType(ITypeSymbol? elementType) => ArrayOf(elementType, rank: 1);

    public ITypeSymbol? GetArrayType(ITypeSymbol? elementType, ArrayShape shape) => ArrayOf(elementType, shape.Rank);

    public ITypeSymbol? GetModifiedType(ITypeSymbol? modifier, ITypeSymbol? unmodifiedType, bool isRequired) => unmodifiedType;

    public ITypeSymbol? GetByReferenceType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetPointerType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetPinnedType(ITypeSymbol? elementType) => null;

    public ITypeSymbol? GetFunctionPointerType(MethodSignature<ITypeSymbol?> signature) => null;

    private IArrayTypeSymbol? ArrayOf(ITypeSymbol? item, int rank) =>
        item is null ? null : rules.Compilation.CreateArrayTypeSymbol(item, rank);

    /// <param name="Arguments">Those that a method runs with.</param>
    /// <param name="OfType">How many of them, from the first, are its type's.</param>
    internal sealed record Context(ITypeSymbol[] Arguments, int OfType);
}
