using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Symbols;

/// <summary>Shows another assembly's types with their private members, which the compiler does not import.</summary>
internal sealed class WholeTypes
{
    // A reference outlives the compilations of an editing session, so a keystroke does not import the assembly again.
    private static readonly ConditionalWeakTable<MetadataReference, IAssemblySymbol> Imported = new();

    private readonly ConcurrentDictionary<IAssemblySymbol, bool> _isReadable = new(SymbolEqualityComparer.Default);
    private readonly Compilation _compilation;
    private readonly Lazy<Compilation> _importingAll;
    private readonly Lazy<ILookup<string, IAssemblySymbol>> _assemblies;

    public WholeTypes(Compilation compilation)
    {
        _compilation = compilation;
        _assemblies = new(() => compilation.SourceModule.ReferencedAssemblySymbols.ToLookup(assembly => assembly.Name));
        _importingAll = new(() => CSharpCompilation.Create(
            assemblyName: null,
            references: compilation.References.OfType<PortableExecutableReference>(),
            options: new(OutputKind.DynamicallyLinkedLibrary, metadataImportOptions: MetadataImportOptions.All)));
    }

    /// <summary>
    /// The definition of the type with all its members, or null if its assembly holds only a public surface. The symbol may belong to
    /// another compilation, so the types in it must go through <see cref="Import"/>.
    /// </summary>
    public INamedTypeSymbol? Of(INamedTypeSymbol type)
    {
        // An IDE gives a sibling project as source, which hides nothing.
        if (!type.DeclaringSyntaxReferences.IsEmpty)
            return type.OriginalDefinition;
        if (type.ContainingAssembly is not { } assembly || !_isReadable.GetOrAdd(assembly, HasImplementation)
            || _compilation.GetMetadataReference(assembly) is not { } reference)
        {
            return null;
        }

        var whole = Imported.GetValue(
            reference, _ => _importingAll.Value.GetAssemblyOrModuleSymbol(reference) as IAssemblySymbol ?? assembly);
        return whole.GetTypeByMetadataName(RuntimeNames.Of(type.OriginalDefinition));
    }

    /// <summary>A type from a member of <paramref name="owner"/>'s whole definition, as this compilation and that owner know it.</summary>
    public ITypeSymbol Import(ITypeSymbol type, INamedTypeSymbol owner)
    {
        var imported = type switch
        {
            ITypeParameterSymbol parameter => owner.WithContainers()
                .ElementAt(parameter.DeclaringType!.Containers().Count).TypeArguments[parameter.Ordinal],
            IArrayTypeSymbol array => ArrayOf(Import(array.ElementType, owner), array.Rank),
            IDynamicTypeSymbol => _compilation.ObjectType,
            INamedTypeSymbol named => ImportNamed(named, owner),
            _ => _compilation.CreatePointerTypeSymbol(_compilation.GetSpecialType(SpecialType.System_Void)),
        };
        return imported.IsValueType ? imported : imported.WithNullableAnnotation(type.NullableAnnotation);
    }

    public static bool HasImplementation(IAssemblySymbol assembly) =>
        !assembly.HasAttribute("System.Runtime.CompilerServices.ReferenceAssemblyAttribute");

    private IArrayTypeSymbol ArrayOf(ITypeSymbol element, int rank) =>
        _compilation.CreateArrayTypeSymbol(element, rank, element.NullableAnnotation);

    private INamedTypeSymbol ImportNamed(INamedTypeSymbol type, INamedTypeSymbol owner)
    {
        var definition = type.ContainingType is { } outer
            ? ImportNamed(outer, owner).GetTypeMembers(type.Name, type.Arity).FirstOrDefault()
            : FindTopLevel(type.OriginalDefinition);

        // Its assembly is a private dependency, which is deployed but not compiled against.
        if (definition is null)
            return _compilation.CreateErrorTypeSymbol(container: null, RuntimeNames.Qualified(type), arity: 0);
        if (type.Arity == 0)
            return definition;

        var arguments = type.TypeArguments.Select(argument => Import(argument, owner)).ToList();
        return definition.Construct([.. arguments], [.. arguments.Select(argument => argument.NullableAnnotation)]);
    }

    private INamedTypeSymbol? FindTopLevel(INamedTypeSymbol definition)
    {
        if (_compilation.Assembly.IsSameAs(definition.ContainingAssembly))
            return definition;

        var name = RuntimeNames.Of(definition);
        return _assemblies.Value[definition.ContainingAssembly?.Name ?? ""]
            .Select(assembly => assembly.GetTypeByMetadataName(name) ?? assembly.ResolveForwardedType(name))
            .FirstOrDefault(found => found is not (null or IErrorTypeSymbol));
    }
}
