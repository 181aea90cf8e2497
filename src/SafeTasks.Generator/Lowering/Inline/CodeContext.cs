using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>What the code around a function decides for it, besides the meaning of names.</summary>
internal static class CodeContext
{
    /// <summary>The nearest <c>checked</c> or <c>unchecked</c> around the node, or null.</summary>
    public static string? OverflowAround(SyntaxNode node) => node.Ancestors().Select(ancestor => ancestor.Kind() switch
    {
        SyntaxKind.CheckedExpression or SyntaxKind.CheckedStatement => "checked",
        SyntaxKind.UncheckedExpression or SyntaxKind.UncheckedStatement => "unchecked",
        _ => null,
    }).FirstOrDefault(keyword => keyword is not null);

    public static bool IsUnsafe(SyntaxNode function) => function.Ancestors().Any(ancestor => ancestor switch
    {
        MemberDeclarationSyntax member => member.Modifiers.Any(SyntaxKind.UnsafeKeyword),
        LocalFunctionStatementSyntax local => local.Modifiers.Any(SyntaxKind.UnsafeKeyword),
        _ => ancestor is UnsafeStatementSyntax,
    });

    public static bool IsObsolete(SyntaxNode node, SemanticModel model)
    {
        for (var scope = model.GetEnclosingSymbol(node.SpanStart); scope is not null; scope = scope.ContainingSymbol)
        {
            var property = (scope as IMethodSymbol)?.AssociatedSymbol ?? (scope as IFieldSymbol)?.AssociatedSymbol;
            if (scope.HasAttribute(KnownTypes.Obsolete) || property?.HasAttribute(KnownTypes.Obsolete) == true)
                return true;
        }

        return false;
    }

    /// <summary>The <c>#define</c> and <c>#undef</c> lines of a file, which decide whether it calls [Conditional] methods.</summary>
    public static IEnumerable<DirectiveTriviaSyntax> DefinitionsOf(SyntaxTree file) =>
        file.GetRoot().GetLeadingTrivia().Select(trivia => trivia.GetStructure()).OfType<DirectiveTriviaSyntax>()
            .Where(directive => directive is { IsActive: true } and (DefineDirectiveTriviaSyntax or UndefDirectiveTriviaSyntax));

    /// <summary>Whether the method is [Conditional], and none of its symbols is defined at the call.</summary>
    public static bool IsLeftOut(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        while (method.OverriddenMethod is { } overridden)
            method = overridden;

        var conditions = method.GetAttributes().Where(attribute => attribute.AttributeClass.Is("System.Diagnostics.ConditionalAttribute"))
            .SelectMany(attribute => attribute.ConstructorArguments).Select(symbol => symbol.Value as string).ToList();
        return conditions.Count > 0 && !conditions.Exists(symbol => IsDefined(symbol, call.Syntax.SyntaxTree));
    }

    private static bool IsDefined(string? symbol, SyntaxTree file) =>
        DefinitionsOf(file).LastOrDefault(line => line.DirectiveNameToken.GetNextToken().ValueText == symbol) is { } last
            ? last is DefineDirectiveTriviaSyntax
            : file.Options.PreprocessorSymbolNames.Contains(symbol);
}
