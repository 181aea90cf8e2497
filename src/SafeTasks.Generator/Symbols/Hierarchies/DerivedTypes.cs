using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Symbols;

/// <summary>The classes and structs of one assembly, whatever their accessibility, by what they derive from or implement.</summary>
internal sealed class DerivedTypes
{
    // A referenced assembly's symbol outlives the compilations of an editing session, so a keystroke does not list it again.
    private static readonly ConditionalWeakTable<IAssemblySymbol, DerivedTypes> Instances = new();

    private readonly Lazy<ILookup<ISymbol, INamedTypeSymbol>> _byClass;
    private readonly Lazy<ILookup<ISymbol, INamedTypeSymbol>> _byInterface;

    private DerivedTypes(IAssemblySymbol assembly)
    {
        var types = TypesIn(assembly.GlobalNamespace)
            .Where(type => type is { TypeKind: TypeKind.Class or TypeKind.Struct, IsStatic: false, IsRefLikeType: false }).ToList();
        _byClass = new(() => Index(
            types.FindAll(MayNameBase), type => type.SelfAndBases().Skip(1).Where(level => level.SpecialType == SpecialType.None)));
        _byInterface = new(() => Index(types, type => type.AllInterfaces));
    }

    /// <summary>The definitions that have some form of the type among their ancestors.</summary>
    public static IEnumerable<INamedTypeSymbol> Of(INamedTypeSymbol ancestor, IAssemblySymbol assembly)
    {
        var index = Instances.GetValue(assembly, key => new(key));
        return (ancestor.TypeKind == TypeKind.Interface ? index._byInterface : index._byClass).Value[ancestor.OriginalDefinition];
    }

    /// <summary>All but the generator's own, and what a compiler makes for iterators and lambdas, which has no name in C#.</summary>
    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetTypeMembers().Where(type => type.CanBeReferencedByName && !IsOwnOutput(type))
            .SelectMany(type => TypesIn(type).Prepend(type))
            .Concat((container as INamespaceSymbol)?.GetNamespaceMembers().SelectMany(TypesIn) ?? []);

    private static bool IsOwnOutput(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences is [var only] && TypeOrigins.IsOwnOutput(only.SyntaxTree);

    // Binding a base class costs more than seeing that there is none.
    private static bool MayNameBase(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences is not [var only] || only.GetSyntax() is not TypeDeclarationSyntax { BaseList: null };

    private static ILookup<ISymbol, INamedTypeSymbol> Index(
        List<INamedTypeSymbol> types, Func<INamedTypeSymbol, IEnumerable<INamedTypeSymbol>> ancestorsOf) => types
        .SelectMany(
            type => ancestorsOf(type).Select(ancestor => (ISymbol)ancestor.OriginalDefinition).Distinct(SymbolEqualityComparer.Default),
            (type, ancestor) => (Type: type, Ancestor: ancestor))
        .ToLookup<(INamedTypeSymbol Type, ISymbol Ancestor), ISymbol, INamedTypeSymbol>(
            pair => pair.Ancestor, pair => pair.Type, SymbolEqualityComparer.Default);
}
