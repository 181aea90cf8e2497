using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.HiddenCaptures;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Turns a lambda or method group that was given to an operator into a declared task, and passes its closure.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class ExtractTaskFix() : FixProvider(DelegateArgumentAnalyzer.Id)
{
    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        site.Node is ExpressionSyntax { Parent: ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } } function
        && site.Model.GetSymbolInfo(call, cancellationToken).Symbol is { } @operator
            ? new TaskExtraction(site, function, @operator.Name).Offer(cancellationToken)
            : null);
}
