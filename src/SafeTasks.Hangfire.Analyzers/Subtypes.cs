using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>Finds the types that derive from one, in a project and in all that it references.</summary>
internal sealed class Subtypes(Compilation compilation)
{
    private readonly ConcurrentDictionary<INamedTypeSymbol, List<INamedTypeSymbol>> _found = new(SymbolEqualityComparer.Default);

    public static IEnumerable<INamedTypeSymbol> Above(ITypeSymbol type) => type.SelfAndBases().Concat(type.AllInterfaces);

    /// <summary>The definition itself, and all that derive from it with any type arguments. The framework's have too many.</summary>
    public List<INamedTypeSymbol> Of(INamedTypeSymbol definition) =>
        definition.IsSealed || definition.IsInFramework() ? [definition] : _found.GetOrAdd(definition, Find);

    /// <summary>The classes that an object of the type can have.</summary>
    public List<INamedTypeSymbol> ClassesOf(ITypeSymbol type) => type is INamedTypeSymbol { TypeKind: not TypeKind.Error } named
        ?
        [
            .. Of(named.OriginalDefinition).Where(other => !other.IsGenericType && !other.IsSameAs(type) && Above(other).Any(type.IsSameAs))
                .Prepend(named).Where(found => !found.IsAbstract),
        ]
        : [];

    public IEnumerable<IAssemblySymbol> AssembliesThatKnow(ISymbol symbol) =>
        compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly).Where(assembly =>
            assembly.Modules.SelectMany(module => module.ReferencedAssemblies).Prepend(assembly.Identity)
                .Any(known => known.Name == symbol.ContainingAssembly?.Name));

    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol owner) =>
        (owner is INamespaceSymbol space ? space.GetMembers() : owner.GetTypeMembers())
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    private List<INamedTypeSymbol> Find(INamedTypeSymbol definition) =>
    [
        .. from assembly in AssembliesThatKnow(definition)
           from type in TypesIn(assembly.GlobalNamespace)
           where Above(type).Any(level => level.OriginalDefinition.IsSameAs(definition))
           select type,
    ];
}
