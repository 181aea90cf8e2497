using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.Hangfire.CodeFixes.Evidence;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>
/// Turns a plain Hangfire call into a task and its closure. The task calls the old method, which stays as it is for the jobs that are
/// still stored. There is a fix only where the whole application shows that the job would do the same.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class PortCallFix()
    : FixProvider(PlainCallAnalyzer.LostStateId, PlainCallAnalyzer.LostArgumentId, PlainCallAnalyzer.PortableId)
{
    protected override bool SupportsFixAll => true;

    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) =>
        await PlanAsync(site, cancellationToken).ConfigureAwait(false) is { } port
            ? new Fix($"Make '{port.Task.Method.Name}' a task", edits => Apply([port], edits))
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

        if (ports.Count > 0)
            Apply(ports, edits);
    }

    private static async Task<Port?> PlanAsync(FixSite site, CancellationToken cancellationToken)
    {
        var call = site.Node.AncestorsAndSelf().OfType<InvocationExpressionSyntax>()
            .Select(invocation => PlainCall.Of(site.Model.GetOperation(invocation, cancellationToken)))
            .FirstOrDefault(found => found is not null);
        if (call is not { IsDirect: true }
            || await Application.AroundAsync(site.Document.Project, cancellationToken).ConfigureAwait(false) is not { } application
            || JobTarget.Of(call, site.Model.Compilation, application) is not { } target
            || new TaskPlanner(call, target, site, application, cancellationToken).Plan() is not { } task
            || !application.TreatsAlike(task.Attributes, site.Model.Compilation)
            || CallRewriter.For(call, task, site.Model) is not { } rewriter
            || await TaskHome.FindAsync(task, site, cancellationToken).ConfigureAwait(false) is not { } home
            || !application.ServersWouldHave(task.Owner, home)
            || !await TaskTrial.PassesAsync(task, home, cancellationToken).ConfigureAwait(false))
        {
            return null;
        }

        return new Port(call.Api.Syntax, task, home, rewriter, application);
    }

    private static void Apply(List<Port> ports, SourceEdits edits)
    {
        // A project has one class for a job type, in whichever namespace calls it first.
        var classes = new TaskClasses();
        foreach (var ofType in ports.GroupBy(port => (port.Home.Project.Id, Application.NameOf(port.Task.Owner))))
        {
            var home = ofType.First().Home;
            foreach (var port in ofType)
                port.Rewriter.Rewrite(edits, home, classes.Add(port.Task, home));
        }

        classes.Write(edits);
        CatalogRegistration.Add(ports.Select(port => port.Home), ports[0].Application, edits);
    }

    private sealed record Port(SyntaxNode Call, PlannedTask Task, TaskHome Home, CallRewriter Rewriter, Application Application)
    {
        public bool IsOfSameCall(Port other) => Call.Span == other.Call.Span && Call.SyntaxTree.FilePath == other.Call.SyntaxTree.FilePath;
    }
}
