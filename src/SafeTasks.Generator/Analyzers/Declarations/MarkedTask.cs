using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Declarations;

internal static class MarkedTask
{
    /// <summary>The method that the attribute under analysis marks as a task, as the user declared it; otherwise null.</summary>
    public static IMethodSymbol? At(SyntaxNodeAnalysisContext context)
    {
        var method = context.Node.Parent?.Parent switch
        {
            LambdaExpressionSyntax lambda => context.SemanticModel.GetSymbolInfo(lambda, context.CancellationToken).Symbol,
            BaseMethodDeclarationSyntax or LocalFunctionStatementSyntax or AccessorDeclarationSyntax =>
                context.SemanticModel.GetDeclaredSymbol(context.Node.Parent.Parent, context.CancellationToken),
            _ => null,
        } as IMethodSymbol;
        var attribute = method?.FindAttribute(KnownTypes.DistributedTask)?.ApplicationSyntaxReference;
        return attribute?.Span == context.Node.Span && attribute.SyntaxTree == context.Node.SyntaxTree ? method : null;
    }
}
