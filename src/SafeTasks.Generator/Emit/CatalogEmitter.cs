using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints what an assembly offers to others: its tasks, and its <c>[Shippable]</c> types.</summary>
internal static class CatalogEmitter
{
    public static string PrintTasks(string assembly, IReadOnlyList<CatalogEntry> entries)
    {
        var code = new CodeWriter();
        code.Line("/// <summary>The distributed tasks of this assembly.</summary>");
        using (code.Open($"public static class {assembly}Tasks"))
        {
            code.Line("/// <summary>Register this with a worker to let it run these tasks.</summary>");
            code.Lines(["public static global::SafeTasks.TaskCatalog Catalog { get; } = new(", "["]);
            foreach (var entry in entries.OrderBy(entry => entry.Id, StringComparer.Ordinal))
                code.Indented(entry.Definition + ",");
            code.Line("]);");
        }

        var file = FileOf(Names.GeneratedNamespace, entries.SelectMany(entry => entry.Suppressions));
        return SourceFile.Print(file, "enable", code.ToString());
    }

    public static string PrintTypes(IReadOnlyList<PublishedModel> types)
    {
        var code = new CodeWriter();
        foreach (var type in types.OrderBy(type => type.Type, StringComparer.Ordinal))
        {
            code.List("[assembly: global::SafeTasks.CompilerServices.PublishedType",
            [
                $"typeof({type.Type})",
                $"HasPrivateState = {(type.HasPrivateState ? "true" : "false")}",
                .. ArgumentsOf(type.Current, prefix: ""),
                .. ArgumentsOf(type.Former, prefix: "Former"),
            ], "]");
        }

        return SourceFile.Print(FileOf("", types.SelectMany(type => type.Suppressions)), "enable", code.ToString());
    }

    private static string[] ArgumentsOf(PublishedLayout? layout, string prefix) =>
        layout is null ? [] : [$"{prefix}Formatter = typeof({layout.Formatter})", $"{prefix}Shape = {Literals.Text(layout.Shape)}"];

    private static FileModel FileOf(string @namespace, IEnumerable<string> suppressions) =>
        new("", @namespace, [], [], [], [.. suppressions.Distinct().OrderBy(id => id, StringComparer.Ordinal)]);
}
