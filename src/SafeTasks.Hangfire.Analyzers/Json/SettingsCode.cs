using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>The code that makes a setting's value: an expression, and the locals and members of the project that it draws on.</summary>
internal sealed class SettingsCode(SourceCode source)
{
    private readonly HashSet<ISymbol> _used = new(SymbolEqualityComparer.Default);
    private readonly HashSet<SyntaxNode> _nodes = [];

    public IEnumerable<ISymbol> Used => _used;

    public IEnumerable<string> Texts => _nodes.SelectMany(node => node.DescendantTokens()).Where(IsText).Select(token => token.ValueText);

    /// <summary>Whether it calls into a library, which may set anything.</summary>
    public bool IsPartlyHidden => _used.Any(symbol => symbol is IMethodSymbol or IPropertySymbol or IFieldSymbol or IParameterSymbol
        && IsHidden(symbol));

    public void Add(SyntaxNode code)
    {
        var waiting = new Stack<SyntaxNode>([code]);
        while (waiting.Count > 0)
        {
            var node = waiting.Pop();
            if (!source.Compilation.ContainsSyntaxTree(node.SyntaxTree) || !_nodes.Add(node))
                continue;

            foreach (var name in node.DescendantNodesAndSelf().OfType<SimpleNameSyntax>())
            {
                if (source.ModelOf(name.SyntaxTree).GetSymbolInfo(name).Symbol is { } symbol && _used.Add(symbol))
                    CodeOf(symbol).ToList().ForEach(waiting.Push);
            }
        }
    }

    private static bool IsText(SyntaxToken token) => token is { Value: string, Parent: LiteralExpressionSyntax };

    private static IEnumerable<SyntaxNode> CodeOf(ISymbol symbol) => symbol switch
    {
        ILocalSymbol =>
            from declaration in MemberSyntax.Of(symbol)
            from use in MemberSyntax.Mentions(ScopeOf(declaration), symbol.Name).Append(declaration)
            select ChangeAround(use),
        IMethodSymbol or IPropertySymbol or IFieldSymbol => MemberSyntax.Of(symbol),
        _ => [],
    };

    private static SyntaxNode ScopeOf(SyntaxNode local) => local.FirstAncestorOrSelf<BlockSyntax>() ?? local.SyntaxTree.GetRoot();

    // All of "settings.Converters.Add(...)" and of "Tune(settings)", but no more of a statement that only passes the local on.
    private static SyntaxNode ChangeAround(SyntaxNode use) => use.Parent switch
    {
        MemberAccessExpressionSyntax or AssignmentExpressionSyntax => use.FirstAncestorOrSelf<StatementSyntax>() ?? use,
        ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } =>
            (call.Expression as MemberAccessExpressionSyntax)?.Name ?? call.Expression,
        _ => use,
    };

    private bool IsHidden(ISymbol symbol) => symbol is IParameterSymbol parameter
        ? !MemberSyntax.Of(parameter).All(declaration => _nodes.Any(node => node.Contains(declaration)))
        : !source.Declares(symbol) && !symbol.IsInFramework() && !JsonRules.IsOfNewtonsoft(symbol) && !HangfireTypes.Declare(symbol);
}
