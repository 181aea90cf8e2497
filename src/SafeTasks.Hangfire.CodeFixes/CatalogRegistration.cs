using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Registers the catalogs of the new tasks after each <c>AddHangfire</c> that can see them.</summary>
internal static class CatalogRegistration
{
    public static async Task AddAsync(IReadOnlyList<Project> homes, SourceEdits edits, CancellationToken cancellationToken)
    {
        var graph = edits.Solution.GetProjectDependencyGraph();
        foreach (var host in edits.Solution.Projects.Where(project => project.Language == LanguageNames.CSharp))
        {
            var visible = graph.GetProjectsThatThisProjectTransitivelyDependsOn(host.Id).Append(host.Id).ToList();
            if (homes.Where(home => visible.Contains(home.Id)).ToList() is { Count: > 0 } reachable)
                await AddAsync(host, reachable, edits, cancellationToken).ConfigureAwait(false);
        }
    }

    private static async Task AddAsync(Project host, List<Project> homes, SourceEdits edits, CancellationToken cancellationToken)
    {
        var texts = new Dictionary<Document, string>();
        foreach (var document in host.Documents)
            texts[document] = (await document.GetTextAsync(cancellationToken).ConfigureAwait(false)).ToString();

        var catalogs = new List<string>();
        foreach (var home in homes)
        {
            var compilation = await home.GetCompilationAsync(cancellationToken).ConfigureAwait(false);
            var catalog = $"{FormatterSite.AssemblyName(compilation!)}Tasks.Catalog";
            if (!texts.Values.Any(text => text.Contains(catalog)))
                catalogs.Add($"SafeTasks.Generated.{catalog}");
        }

        // A plain job runs under the culture that made it. Where nobody has chosen otherwise yet, the tasks go on doing so.
        if (catalogs.Count > 0 && !texts.Values.Any(text => text.Contains("AddSafeTaskJobs")))
            catalogs.Insert(0, "tasks => tasks.UseJobCulture = true");

        foreach (var document in texts.Where(pair => catalogs.Count > 0 && pair.Value.Contains("AddHangfire")).Select(pair => pair.Key))
        {
            var model = (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!;
            var calls = model.SyntaxTree.GetRoot(cancellationToken).DescendantNodes().OfType<InvocationExpressionSyntax>()
                .Where(call => call.Expression is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "AddHangfire" })
                .Where(call => model.GetTypeInfo(call, cancellationToken).Type?.FrameworkName() == "IServiceCollection");
            foreach (var call in HangfireTypes.AreInUse(model.Compilation) ? calls : [])
            {
                var start = $"{model.SyntaxTree.NewLine()}{call.Indentation()}    ";
                edits.Insert(model.SyntaxTree, call.Span.End, $"{start}.AddSafeTaskJobs({string.Join(", ", catalogs)})");
                Imports.Ensure(edits, model, call, "Microsoft.Extensions.DependencyInjection", "IServiceCollection");
            }
        }
    }
}
