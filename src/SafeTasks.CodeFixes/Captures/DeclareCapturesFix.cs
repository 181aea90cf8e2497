using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.Declarations;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Passes what a lambda takes from around it as the operator's first argument.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class DeclareCapturesFix() : FixProvider(InlineTaskAnalyzer.Id)
{
    protected override bool SupportsFixAll => true;

    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        InlineTasks.Around(site.Node, site.Model, cancellationToken) is { } task && CaptureDeclaration.For(task.Call) is { } declaration
            ? new Fix(declaration.Title, declaration.Edit)
            : null);
}
