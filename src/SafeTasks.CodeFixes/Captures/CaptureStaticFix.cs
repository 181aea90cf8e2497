using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Ships the driver's value of a static with the task, and hands it down to the helpers that read it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class CaptureStaticFix() : FixProvider(StaticReadRule.Id)
{
    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        site.Method is { } task
        && task.IsTask()
        && site.Property(Finding.SymbolKey) is { } id
        && DocumentationCommentId.GetFirstSymbolForDeclarationId(id, site.Model.Compilation) is { } state
        && LiftPlan.ForStatic(task, state, site.Model.Compilation, cancellationToken) is { } plan
            ? new Fix($"Pass '{state.Name}' as a parameter of '{task.Name}'", (edits, token) => new Lifter(plan, edits).RunAsync(token))
            : null);
}
