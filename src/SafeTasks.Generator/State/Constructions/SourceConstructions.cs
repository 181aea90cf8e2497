using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The closed forms of a generic type that source names, also by way of other generic types and methods.</summary>
internal sealed class SourceConstructions(Compilation compilation, TypeOrigins origins)
{
    // An edit replaces one tree, and the others keep their entries.
    private static readonly ConditionalWeakTable<SyntaxTree, HashSet<string>> Identifiers = new();

    private readonly Dictionary<ISymbol, List<ISymbol>> _uses = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> _path = new(SymbolEqualityComparer.Default);

    // A library's factory makes the type without the caller naming it, as in Changed.Of(5).
    public IEnumerable<ITypeSymbol> Of(INamedTypeSymbol definition) => FormsOf(definition, definition).Concat(
        from type in origins.IsForeign(definition) ? definition.ContainingNamespace.GetTypeMembers() : []
        from factory in type.GetMembers().OfType<IMethodSymbol>().Where(method => method.IsGenericMethod)
        from made in factory.ReturnType.Parts().Where(part => part.OriginalDefinition.IsSameAs(definition))
        from form in FormsOf(made, factory)
        select form);

    private static IEnumerable<(ITypeParameterSymbol Parameter, ITypeSymbol Argument)> ArgumentsOf(ISymbol? use) => use switch
    {
        IMethodSymbol method => method.OriginalDefinition.TypeParameters.Zip(method.TypeArguments, ValueTuple.Create)
            .Concat(ArgumentsOf(method.ContainingSymbol)),
        INamedTypeSymbol type => type.OriginalDefinition.TypeParameters.Zip(type.TypeArguments, ValueTuple.Create)
            .Concat(ArgumentsOf(type.ContainingSymbol)),
        _ => [],
    };

    private static IEnumerable<SyntaxToken> IdentifiersOf(SyntaxTree tree) =>
        tree.GetRoot().DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken));

    /// <summary>The closed forms of a type that is written with the type parameters of <paramref name="owner"/>.</summary>
    private List<ITypeSymbol> FormsOf(ITypeSymbol open, ISymbol owner)
    {
        var forms = new List<ITypeSymbol>();
        if (!_path.Add(owner))
            return forms;

        foreach (var arguments in UsesOf(owner).Select(use => ArgumentsOf(use).ToList()))
        {
            var form = open.Substitute(compilation, own => arguments.Find(pair => pair.Parameter.IsSameAs(own)).Argument ?? own);
            var innermost = form.Parts().OfType<ITypeParameterSymbol>().Select(parameter => parameter.ContainingSymbol)
                .OrderByDescending(declaring => declaring.Containers().Count).FirstOrDefault();
            forms.AddRange(innermost is null ? [form] : FormsOf(form, innermost));
        }

        _path.Remove(owner);
        return [.. forms.Distinct<ITypeSymbol>(SymbolEqualityComparer.Default)];
    }

    private List<ISymbol> UsesOf(ISymbol definition) => _uses.TryGetValue(definition, out var known) ? known : _uses[definition] =
    [
        .. compilation.SyntaxTrees.Where(tree => !origins.IsGenerated(tree) && Mentions(tree, definition.Name))
            .SelectMany(tree => BoundIn(tree, definition.Name)).Where(symbol => symbol.OriginalDefinition.IsSameAs(definition))
            .Where(symbol => symbol is not INamedTypeSymbol { IsUnboundGenericType: true }).Distinct(SymbolEqualityComparer.Default),
    ];

    private static bool Mentions(SyntaxTree tree, string name) =>
        Identifiers.GetValue(tree, key => [.. IdentifiersOf(key).Select(token => token.ValueText)]).Contains(name);

    private IEnumerable<ISymbol> BoundIn(SyntaxTree tree, string name)
    {
        var model = compilation.GetSemanticModel(tree);
        return IdentifiersOf(tree).Where(token => token.ValueText == name).Select(token => token.Parent).OfType<SimpleNameSyntax>()
            .Select(mention => model.GetSymbolInfo(mention).Symbol)
            .Select(symbol => (symbol as IMethodSymbol)?.GetConstructedReducedFrom() ?? symbol).OfType<ISymbol>();
    }
}
