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
        var attribute = method?.FindAttribute(KnownTypes.DistributedTask);
        var isThis = attribute?.ApplicationSyntaxReference?.GetSyntax(context.CancellationToken) == context.Node;
        return isThis && !(attribute!.ConstructorArguments.IsEmpty && IsInlineTask(context)) ? method : null;
    }

    private static bool IsInlineTask(SyntaxNodeAnalysisContext context) =>
        context.Node.Parent?.Parent is LambdaExpressionSyntax lambda
        && lambda.Ancestors().FirstOrDefault(node => node is not ParenthesizedExpressionSyntax)
            is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call }
        && Operators.NameIn(call) is not null
        && context.SemanticModel.GetSymbolInfo(call, context.CancellationToken) is var called
        && (called.Symbol is null ? called.CandidateSymbols : [called.Symbol]).OfType<IMethodSymbol>().Any(Operators.TakesDelegates);
}
