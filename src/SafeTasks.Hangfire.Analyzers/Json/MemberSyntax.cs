using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Hangfire.Analyzers.Json;

/// <summary>What source shows of a member. It goes by syntax, because in an IDE the source may be another project's.</summary>
internal static class MemberSyntax
{
    public static IEnumerable<SyntaxNode> Of(ISymbol symbol) => symbol.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax());

    public static ExpressionSyntax? InitializerOf(ISymbol state) => Of(state)
        .Select(node => (node as VariableDeclaratorSyntax)?.Initializer ?? (node as PropertyDeclarationSyntax)?.Initializer)
        .FirstOrDefault()?.Value;

    /// <summary>The uses of a name: bare, after <c>this.</c>, or assigned on another object, as a static factory does.</summary>
    public static IEnumerable<ExpressionSyntax> Mentions(SyntaxNode code, string name)
    {
        foreach (var use in code.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Where(use => use.Identifier.ValueText == name))
        {
            if (use.Parent is not MemberAccessExpressionSyntax access || access.Name != use)
                yield return use;
            else if (access.Expression is ThisExpressionSyntax || (access.Parent as AssignmentExpressionSyntax)?.Left == access)
                yield return access;
        }
    }

    /// <summary>Whether a bare name means a parameter or a local of the method that it is in.</summary>
    public static bool IsHidden(ExpressionSyntax use) =>
        use is IdentifierNameSyntax { Identifier.ValueText: var name }
        && use.FirstAncestorOrSelf<BaseMethodDeclarationSyntax>() is { } method
        && method.DescendantNodes().Any(node =>
            ((node as ParameterSyntax)?.Identifier ?? (node as VariableDeclaratorSyntax)?.Identifier)?.ValueText == name);

    /// <summary>The code that gives a change its new value.</summary>
    public static SyntaxNode? ValueFor(ExpressionSyntax use) =>
        use.Ancestors().FirstOrDefault(node => node is AssignmentExpressionSyntax or InvocationExpressionSyntax) switch
        {
            AssignmentExpressionSyntax { Left: TupleExpressionSyntax left, Right: TupleExpressionSyntax right } =>
                right.Arguments.ElementAtOrDefault(left.Arguments.IndexOf(argument => argument.Contains(use))),
            AssignmentExpressionSyntax assignment => assignment.Right,
            var call => call,
        };

    // "=> _text ??= Format()" is a cache, but "(_items ??= []).Add(item)" and "_items ??= [];" are the start of real state.
    public static bool IsLazy(AssignmentExpressionSyntax assignment) =>
        assignment.IsKind(SyntaxKind.CoalesceAssignmentExpression)
        && assignment.Parent is ArrowExpressionClauseSyntax or ReturnStatementSyntax;

    public static bool IsInGetter(SyntaxNode use) =>
        use.FirstAncestorOrSelf<PropertyDeclarationSyntax>() is not null
        && use.FirstAncestorOrSelf<AccessorDeclarationSyntax>()?.Kind() is null or SyntaxKind.GetAccessorDeclaration;
}
