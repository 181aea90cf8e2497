using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.HiddenCaptures;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Turns the members that a task reaches through <c>this</c> into parameters, along with the helpers that it calls.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class MakeTaskStaticFix() : FixProvider(InstanceTaskAnalyzer.Id)
{
    protected override bool SupportsFixAll => true;

    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        PlanFor(site) is { Methods: [var task, ..] } plan
            ? new Fix(
                $"Make '{task.Symbol.Name}' static{(task.Parameters.Count == 0 ? "" : " and declare what it uses as parameters")}",
                (edits, token) => new Lifter(plan, edits).RunAsync(token))
            : null);

    // Tasks may share helpers, so one plan covers all of a project's.
    protected override async Task FixAllAsync(IReadOnlyList<FixSite> sites, SourceEdits edits, CancellationToken cancellationToken)
    {
        foreach (var project in sites.Where(site => PlanFor(site) is not null).GroupBy(site => site.Model.Compilation))
        {
            if (LiftPlan.ForThis(project.Select(site => site.Method!), project.Key) is { } plan)
                await new Lifter(plan, edits).RunAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private static LiftPlan? PlanFor(FixSite site) => site.Method is { } task ? LiftPlan.ForThis([task], site.Model.Compilation) : null;
}
