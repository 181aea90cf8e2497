using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The type arguments that source gives a generic type or method, also by way of other generic types and methods.</summary>
internal sealed class SourceConstructions(Compilation compilation, TypeOrigins origins)
{
    // An edit replaces one tree, and the others keep their entries.
    private static readonly ConditionalWeakTable<SyntaxTree, ILookup<string, int>> Positions = new();

    private readonly ConcurrentDictionary<ISymbol, List<ISymbol>> _uses = new(SymbolEqualityComparer.Default);

    /// <summary>The project that references this one, and whose uses of its generics count too.</summary>
    public SourceConstructions? User { get; init; }

    public static ITypeSymbol Close(ITypeSymbol open, ISymbol generic, ITypeSymbol[] arguments, Compilation compilation)
    {
        var parameters = ArgumentsIn(generic).ToList();
        return open.Substitute(compilation, own => parameters.FindIndex(own.IsSameAs) is >= 0 and var index ? arguments[index] : own);
    }

    public List<ITypeSymbol[]> ArgumentsOf(ISymbol generic) => new ArgumentLists<ISymbol>(Find, SymbolEqualityComparer.Default).Of(generic);

    /// <summary>Outermost first. Those of a definition are its type parameters.</summary>
    private static IEnumerable<ITypeSymbol> ArgumentsIn(ISymbol? symbol) => symbol is null or INamespaceSymbol
        ? []
        : ArgumentsIn(symbol.ContainingSymbol)
            .Concat((symbol as IMethodSymbol)?.TypeArguments ?? (symbol as INamedTypeSymbol)?.TypeArguments ?? []);

    private static ILookup<string, int> IdentifiersOf(SyntaxTree tree) => tree.GetRoot().DescendantTokens()
        .Where(token => token.IsKind(SyntaxKind.IdentifierToken)).ToLookup(token => token.ValueText, token => token.SpanStart);

    private IEnumerable<ITypeSymbol[]> Find(ISymbol generic, ArgumentLists<ISymbol> lists) =>
        _uses.GetOrAdd(generic, UsesOf).Select(use => ArgumentsIn(use).ToArray()).SelectMany(given =>
            given.SelectMany(SymbolFacts.Parts).OfType<ITypeParameterSymbol>().Select(parameter => parameter.ContainingSymbol)
                .OrderByDescending(declaring => ArgumentsIn(declaring).Count()).FirstOrDefault() is { } user
                ? lists.Of(user).Select(outer => Array.ConvertAll(given, argument => Close(argument, user, outer, compilation)))
                : [given]).Concat(User?.ArgumentsOfCounterpart(generic) ?? []);

    private IEnumerable<ITypeSymbol[]> ArgumentsOfCounterpart(ISymbol generic) => generic.GetDocumentationCommentId() is { } id
        ? DocumentationCommentId.GetSymbolsForDeclarationId(id, compilation).SelectMany(ArgumentsOf)
        : [];

    // An extension block has no name, and is used through its members.
    private List<ISymbol> UsesOf(ISymbol definition) => definition is INamedTypeSymbol { CanBeReferencedByName: false } block
        ? [.. block.GetMembers().SelectMany(UsesOf).Select(member => member.ContainingType)]
        :
        [
            .. compilation.SyntaxTrees.Where(tree => !origins.IsGenerated(tree)).SelectMany(tree => BoundIn(tree, definition.Name))
                .Where(use => use.OriginalDefinition.IsSameAs(definition) && use is not INamedTypeSymbol { IsUnboundGenericType: true })
                .Distinct(SymbolEqualityComparer.Default),
        ];

    private IEnumerable<ISymbol> BoundIn(SyntaxTree tree, string name)
    {
        var model = new Lazy<SemanticModel>(() => compilation.GetSemanticModel(tree));
        return Positions.GetValue(tree, IdentifiersOf)[name].Select(start => tree.GetRoot().FindToken(start).Parent)
            .OfType<SimpleNameSyntax>().Select(mention => model.Value.GetSymbolInfo(mention).Symbol)
            .Select(symbol => (symbol as IMethodSymbol)?.GetConstructedReducedFrom() ?? symbol).OfType<ISymbol>();
    }
}
