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
        var parameters = generic.AllTypeArguments();
        return open.Substitute(compilation, own => parameters.FindIndex(own.IsSameAs) is >= 0 and var index ? arguments[index] : own);
    }

    public static IEnumerable<SimpleNameSyntax> NamesIn(SyntaxTree tree, string name) =>
        Positions.GetValue(tree, IdentifiersOf)[name].Select(start => tree.GetRoot().FindToken(start).Parent).OfType<SimpleNameSyntax>();

    public List<ITypeSymbol[]> ArgumentsOf(ISymbol generic) => new ArgumentLists<ISymbol>(Find, SymbolEqualityComparer.Default).Of(generic);

    private static ILookup<string, int> IdentifiersOf(SyntaxTree tree) => tree.GetRoot().DescendantTokens()
        .Where(token => token.IsKind(SyntaxKind.IdentifierToken)).ToLookup(token => token.ValueText, token => token.SpanStart);

    private IEnumerable<ITypeSymbol[]> Find(ISymbol generic, ArgumentLists<ISymbol> lists) =>
        _uses.GetOrAdd(generic, UsesOf).Select(use => use.AllTypeArguments().ToArray()).SelectMany(given =>
            given.SelectMany(SymbolFacts.Parts).OfType<ITypeParameterSymbol>().Select(parameter => parameter.ContainingSymbol)
                .OrderByDescending(declaring => declaring.AllTypeArguments().Count).FirstOrDefault() is { } user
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
            .. compilation.SyntaxTrees.Where(tree => !origins.IsGenerated(tree))
                .SelectMany(tree => BoundIn(tree, definition.Name).Concat(RunByClosuresIn(tree, definition)))
                .Where(use => use.OriginalDefinition.IsSameAs(definition) && use is not INamedTypeSymbol { IsUnboundGenericType: true })
                .Distinct(SymbolEqualityComparer.Default),
        ];

    // A closure does not bind until it is generated, but its type arguments and the type before it do.
    private IEnumerable<ISymbol> RunByClosuresIn(SyntaxTree tree, ISymbol definition) =>
        from name in (definition is IMethodSymbol task && task.IsTask() ? NamesIn(tree, task.Name + "Closure") : [])
            .OfType<GenericNameSyntax>()
        where !name.IsUnboundGenericName
        let model = compilation.GetSemanticModel(tree)
        let owner = name.Parent is QualifiedNameSyntax path && path.Right == name
            ? model.GetSymbolInfo(path.Left).Symbol as ITypeSymbol
            : definition.ContainingType
        from method in owner?.SelfAndBases().SelectMany(level => level.GetMembers(definition.Name)).OfType<IMethodSymbol>() ?? []
        let arguments = name.TypeArgumentList.Arguments.Select(argument => model.GetTypeInfo(argument).Type).OfType<ITypeSymbol>().ToArray()
        where method.Arity == arguments.Length
        select method.Construct(arguments);

    // What binds only with generated code does not count, or one type would have other subtypes in each step that plans it.
    private IEnumerable<ISymbol> BoundIn(SyntaxTree tree, string name)
    {
        var model = new Lazy<SemanticModel>(() => compilation.GetSemanticModel(tree));
        var written = new Lazy<SemanticModel>(() => origins.Written == compilation ? model.Value : origins.Written.GetSemanticModel(tree));
        return NamesIn(tree, name).Where(mention => written.Value.GetSymbolInfo(mention).Symbol is not null)
            .Select(mention => model.Value.GetSymbolInfo(mention).Symbol)
            .Select(symbol => (symbol as IMethodSymbol)?.GetConstructedReducedFrom() ?? symbol).OfType<ISymbol>();
    }
}
