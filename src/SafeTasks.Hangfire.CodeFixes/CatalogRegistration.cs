using Microsoft.CodeAnalysis;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Hangfire.CodeFixes.Evidence;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Registers the catalogs of the new tasks wherever Hangfire is set up in a project that can see them.</summary>
internal static class CatalogRegistration
{
    public static void Add(IEnumerable<TaskHome> homes, Application application, SourceEdits edits)
    {
        var missing =
            from home in homes
            from host in application.HostsOf(home.Project.Id)
            let catalog = $"{FormatterSite.AssemblyName(home.Model.Compilation)}Tasks.Catalog"
            where !host.Use.Compilation.SyntaxTrees.Any(tree => IsWritten(tree, edits) && tree.ToString().Contains(catalog))
            group $"SafeTasks.Generated.{catalog}" by host.Use;
        foreach (var catalogs in missing)
            Add(catalogs.Key, [.. catalogs.Distinct()], edits);
    }

    private static bool IsWritten(SyntaxTree tree, SourceEdits edits) =>
        edits.Solution.GetDocument(tree) is not (null or SourceGeneratedDocument);

    private static void Add(HangfireUse host, List<string> arguments, SourceEdits edits)
    {
        // A plain job runs under the culture that made it.
        if (!host.KeepsJobCulture)
            arguments.Insert(0, "tasks => tasks.UseJobCulture = true");

        foreach (var place in host.SetUp.Places)
        {
            var start = $"{place.SyntaxTree.NewLine()}{place.Indentation()}    ";
            edits.Insert(place.SyntaxTree, place.Span.End, $"{start}.{host.SetUp.Method}({string.Join(", ", arguments)})");

            var model = host.Compilation.GetSemanticModel(place.SyntaxTree);
            if (host.SetUp.Method == "AddSafeTaskJobs")
                Imports.Ensure(edits, model, place, "Microsoft.Extensions.DependencyInjection", "IServiceCollection");
            else
                Imports.Ensure(edits, model, place, "Hangfire", "BackgroundJob");
        }
    }
}
