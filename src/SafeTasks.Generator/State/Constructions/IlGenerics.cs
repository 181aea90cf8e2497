using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Runtime.CompilerServices;

namespace SafeTasks.Generator.State;

/// <summary>A generic type, or a generic method in a type. Overloads differ in their signature, of which a module has one copy.</summary>
internal sealed record IlGeneric(string Type, string? Method = null, BlobHandle Signature = default);

/// <summary>Where a compiled assembly gives type arguments to generics.</summary>
internal sealed class IlGenerics
{
    private static readonly ConditionalWeakTable<IlModule, IlGenerics> Instances = new();

    private readonly IlModule _module;
    private readonly MetadataReader _metadata;
    private readonly Lazy<ILookup<EntityHandle, MethodDefinitionHandle>> _users;

    private IlGenerics(IlModule module)
    {
        (_module, _metadata) = (module, module.Metadata);
        Uses = Rows(TableIndex.TypeSpec).Concat(Rows(TableIndex.MethodSpec)).ToLookup(GenericOf);
        _users = new(() => _metadata.MethodDefinitions.Where(IsGeneric)
            .SelectMany(method => IlReader.TokensIn(module, method).SelectMany(PartsOf).Distinct(), ValueTuple.Create)
            .ToLookup(pair => pair.Item2, pair => pair.Item1));
    }

    /// <summary>The type and method specifications of each.</summary>
    public ILookup<IlGeneric, EntityHandle> Uses { get; }

    public static IlGenerics Of(IlModule module) => Instances.GetValue(module, key => new(key));

    /// <summary>The methods with type parameters, their own or their type's, whose bodies have the specification.</summary>
    public IEnumerable<MethodDefinitionHandle> UsersOf(EntityHandle use) => _users.Value[use];

    /// <summary>The generic whose arguments the method's body runs with.</summary>
    public IlGeneric ScopeOf(MethodDefinitionHandle handle)
    {
        var method = _metadata.GetMethodDefinition(handle);
        var type = _module.NameOf(method.GetDeclaringType());
        return method.GetGenericParameters().Count == 0 ? new(type) : new(type, _metadata.GetString(method.Name), method.Signature);
    }

    /// <summary>The generic type in a token, and the token itself if it is a method's.</summary>
    public IEnumerable<EntityHandle> PartsOf(EntityHandle token) => token.Kind switch
    {
        HandleKind.TypeSpecification when _module.NameOf(token).Length > 0 => [token],
        HandleKind.MemberReference => PartsOf(_metadata.GetMemberReference((MemberReferenceHandle)token).Parent),
        HandleKind.MethodSpecification => [.. PartsOf(_metadata.GetMethodSpecification((MethodSpecificationHandle)token).Method), token],
        _ => [],
    };

    private IEnumerable<EntityHandle> Rows(TableIndex table) =>
        Enumerable.Range(1, _metadata.GetTableRowCount(table)).Select(row => MetadataTokens.EntityHandle(table, row));

    private bool IsGeneric(MethodDefinitionHandle handle) => _metadata.GetMethodDefinition(handle) is { RelativeVirtualAddress: > 0 } method
        && method.GetGenericParameters().Count + _metadata.GetTypeDefinition(method.GetDeclaringType()).GetGenericParameters().Count > 0;

    private IlGeneric GenericOf(EntityHandle use)
    {
        if (use.Kind == HandleKind.TypeSpecification)
            return new(_module.NameOf(use));

        var method = _metadata.GetMethodSpecification((MethodSpecificationHandle)use).Method;
        if (method.Kind == HandleKind.MethodDefinition)
            return ScopeOf((MethodDefinitionHandle)method);

        var reference = _metadata.GetMemberReference((MemberReferenceHandle)method);
        return new(_module.NameOf(reference.Parent), _metadata.GetString(reference.Name), reference.Signature);
    }
}
