using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>What the compiler would put in the closure of a lambda or method group.</summary>
internal sealed class DelegateCaptures
{
    private readonly HashSet<ISymbol> _seen = new(SymbolEqualityComparer.Default);

    private DelegateCaptures()
    {
    }

    /// <summary>Locals and parameters of the surrounding method, in order of first use.</summary>
    public List<ISymbol> Variables { get; } = [];

    public List<InstanceUse> InstanceUses { get; } = [];

    public bool CallsOuterLocalFunction { get; private set; }

    public static DelegateCaptures Of(ExpressionSyntax function, SemanticModel model, CancellationToken cancellationToken)
    {
        var captures = new DelegateCaptures();
        for (var pending = new Queue<SyntaxNode>([function]); pending.Count > 0;)
        {
            var scope = pending.Dequeue();
            if (model.GetOperation(scope, cancellationToken) is { } body)
                captures.Collect(body, scope, pending);
        }

        return captures;
    }

    private void Collect(IOperation body, SyntaxNode scope, Queue<SyntaxNode> localFunctions)
    {
        InstanceUses.AddRange(InstanceUse.FindIn(body));
        foreach (var operation in body.Evaluated())
        {
            var symbol = (operation as IInvocationOperation)?.TargetMethod ?? operation.Referenced();
            if (symbol is null || symbol.Locations.Any(at => at.SourceTree == scope.SyntaxTree && scope.Span.Contains(at.SourceSpan)))
                continue;

            if (symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction, DeclaringSyntaxReferences: [var declaration] }
                && _seen.Add(symbol))
            {
                CallsOuterLocalFunction = true;
                localFunctions.Enqueue(declaration.GetSyntax());
            }
            else if (IsVariable(symbol) && _seen.Add(symbol))
            {
                Variables.Add(symbol);
            }
        }
    }

    private static bool IsVariable(ISymbol symbol) =>
        symbol is ILocalSymbol || (symbol is IParameterSymbol parameter && !parameter.IsOfPrimaryConstructor());
}
