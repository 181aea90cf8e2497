using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>The base of all code fixes.</summary>
internal abstract class FixProvider(params string[] ids) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [.. ids];

    /// <summary>Only a fix that needs no judgement at each place may be applied everywhere at once.</summary>
    protected virtual bool SupportsFixAll => false;

    public sealed override FixAllProvider? GetFixAllProvider() => SupportsFixAll ? new AllAtOnce(this) : null;

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var solution = context.Document.Project.Solution;
        foreach (var diagnostic in context.Diagnostics)
        {
            var site = await FixSite.AtAsync(solution, diagnostic.Location, diagnostic, context.CancellationToken).ConfigureAwait(false);
            if (site is not null && await OfferAsync(site, context.CancellationToken).ConfigureAwait(false) is { } fix)
            {
                context.RegisterCodeFix(CodeAction.Create(fix.Title, token => fix.ApplyAsync(solution, token), GetType().Name), diagnostic);
            }
        }
    }

    /// <summary>The fix, or null where it could not keep the meaning of the code.</summary>
    protected abstract Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken);

    protected virtual async Task FixAllAsync(IReadOnlyList<FixSite> sites, SourceEdits edits, CancellationToken cancellationToken)
    {
        foreach (var site in sites)
        {
            if (await OfferAsync(site, cancellationToken).ConfigureAwait(false) is { } fix)
                await fix.EditAsync(edits, cancellationToken).ConfigureAwait(false);
        }
    }

    private sealed class AllAtOnce(FixProvider provider) : FixAllProvider
    {
        public override async Task<CodeAction?> GetFixAsync(FixAllContext context)
        {
            var sites = new List<FixSite>();
            foreach (var project in context.Scope == FixAllScope.Solution ? context.Solution.Projects : [context.Project])
            {
                var diagnostics = context.Scope == FixAllScope.Document
                    ? context.GetDocumentDiagnosticsAsync(context.Document!)
                    : context.GetAllDiagnosticsAsync(project);
                foreach (var diagnostic in await diagnostics.ConfigureAwait(false))
                {
                    var site = FixSite.AtAsync(context.Solution, diagnostic.Location, diagnostic, context.CancellationToken);
                    if (await site.ConfigureAwait(false) is { } found)
                        sites.Add(found);
                }
            }

            var fix = new Fix(
                $"Fix all {string.Join(", ", context.DiagnosticIds)}", (edits, token) => provider.FixAllAsync(sites, edits, token));
            return CodeAction.Create(fix.Title, token => fix.ApplyAsync(context.Solution, token));
        }
    }
}
