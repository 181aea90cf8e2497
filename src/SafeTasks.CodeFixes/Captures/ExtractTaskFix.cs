using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.Declarations;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Turns a lambda or method group that cannot be an inline task into a declared one, and passes its closure.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class ExtractTaskFix() : FixProvider(InlineTaskAnalyzer.Id)
{
    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        InlineTasks.Around(site.Node, site.Model, cancellationToken) is { } task ? new TaskExtraction(site.Document, task).Offer() : null);
}
