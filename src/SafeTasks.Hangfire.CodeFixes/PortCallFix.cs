using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>
/// Turns a plain Hangfire call into a task and its closure. The task calls the old method, which stays as it is for the jobs that are
/// still stored.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class PortCallFix()
    : FixProvider(PlainCallAnalyzer.LostStateId, PlainCallAnalyzer.LostArgumentId, PlainCallAnalyzer.PortableId)
{
    protected override bool SupportsFixAll => true;

    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) =>
        await PlanAsync(site, cancellationToken).ConfigureAwait(false) is { } port
            ? new Fix($"Make '{port.Task.Method.Name}' a task", (edits, token) => ApplyAsync([port], edits, token))
            : null;

    // Calls of one method share a task, and tasks of one type a class, so all calls are planned before any is changed.
    protected override async Task FixAllAsync(IReadOnlyList<FixSite> sites, SourceEdits edits, CancellationToken cancellationToken)
    {
        var ports = new List<Port>();
        foreach (var site in sites.OrderBy(site => site.Document.FilePath, StringComparer.Ordinal).ThenBy(site => site.Node.SpanStart))
        {
            if (await PlanAsync(site, cancellationToken).ConfigureAwait(false) is { } port && !ports.Exists(port.IsOfSameCall))
                ports.Add(port);
        }

        await ApplyAsync(ports, edits, cancellationToken).ConfigureAwait(false);
    }

    private static async Task<Port?> PlanAsync(FixSite site, CancellationToken cancellationToken)
    {
        var call = site.Node.AncestorsAndSelf().OfType<InvocationExpressionSyntax>()
            .Select(invocation => PlainCall.Of(site.Model.GetOperation(invocation, cancellationToken)))
            .FirstOrDefault(found => found is not null);
        if (call is not { IsDirect: true }
            || await TaskPlanner.PlanAsync(call, site, cancellationToken).ConfigureAwait(false) is not { } task
            || CallRewriter.For(call, task, site.Model) is not { } rewriter
            || await TaskHome.FindAsync(task, site, cancellationToken).ConfigureAwait(false) is not { } home)
        {
            return null;
        }

        return new Port(call.Api.Syntax, task, home, rewriter);
    }

    private static async Task ApplyAsync(List<Port> ports, SourceEdits edits, CancellationToken cancellationToken)
    {
        var classes = new TaskClasses();
        foreach (var port in ports)
            port.Rewriter.Rewrite(edits, port.Home, classes.Add(port.Task, port.Home));

        classes.Write(edits);
        await CatalogRegistration.AddAsync([.. ports.Select(port => port.Home.Project).Distinct()], edits, cancellationToken)
            .ConfigureAwait(false);
    }

    private sealed record Port(SyntaxNode Call, PlannedTask Task, TaskHome Home, CallRewriter Rewriter)
    {
        public bool IsOfSameCall(Port other) => Call.Span == other.Call.Span && Call.SyntaxTree.FilePath == other.Call.SyntaxTree.FilePath;
    }
}
