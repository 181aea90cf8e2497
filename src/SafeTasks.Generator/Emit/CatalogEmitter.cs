using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints what an assembly offers to others: its tasks, and its <c>[Shippable]</c> types.</summary>
internal static class CatalogEmitter
{
    public static string PrintTasks(string assembly, IReadOnlyList<CatalogEntry> entries)
    {
        var code = new CodeWriter();
        code.Line("/// <summary>The distributed tasks of this assembly.</summary>");
        code.Line(Names.GeneratedCode);
        using (code.Open($"public static class {assembly}Tasks"))
        {
            code.Line("/// <summary>Register this with a worker to let it run these tasks.</summary>");
            var definitions = entries.OrderBy(entry => entry.Id, StringComparer.Ordinal)
                .ToLookup(entry => entry.NamesRetiredCode, entry => $"    {entry.Definition},");
            string[] retired = definitions.Contains(true) ? ["    .. Retired,"] : [];
            code.Lines(["public static global::SafeTasks.TaskCatalog Catalog { get; } = new(", "["]);
            code.Lines([.. definitions[false], .. retired, "]);"]);
            if (retired.Length > 0)
            {
                code.BlankLine();
                code.Lines([Names.Obsolete, $"private static {Names.TaskDefinition}[] Retired =>", "[", .. definitions[true], "];"]);
            }
        }

        return SourceFile.Print(FileOf(Names.GeneratedNamespace), "enable", code.ToString());
    }

    public static string PrintTypes(string assembly, IReadOnlyList<PublishedModel> types)
    {
        var code = new CodeWriter();
        var shapes = $"global::{Names.GeneratedNamespace}.{assembly}Shapes";
        if (types.Any(type => type.Current is not null || type.Released.Count > 0))
            code.Line($"[assembly: global::SafeTasks.CompilerServices.PublishedShapes({shapes}.Text)]");

        // An assembly attribute cannot name a type that is obsolete as an error, and neither can another assembly's tasks.
        foreach (var type in types.Where(type => !type.NamesRetiredCode).OrderBy(type => type.Type, StringComparer.Ordinal))
        {
            code.List("[assembly: global::SafeTasks.CompilerServices.PublishedType",
            [
                $"typeof({type.Type})",
                $"HasPrivateState = {(type.HasPrivateState ? "true" : "false")}",
                .. ArgumentsOf(type.Current),
            ], "]");
            foreach (var (version, formatter, shape) in type.Released)
            {
                code.List("[assembly: global::SafeTasks.CompilerServices.PublishedLayout",
                    [$"typeof({type.Type})", StringLiteral.Of(version!), $"typeof({formatter})", StringLiteral.Of(shape)], "]");
            }
        }

        return SourceFile.Print(FileOf(""), "enable", code.ToString());
    }

    private static string[] ArgumentsOf(PublishedLayout? layout) =>
        layout is null ? [] : [$"Formatter = typeof({layout.Formatter})", $"Shape = {StringLiteral.Of(layout.Shape)}"];

    private static FileModel FileOf(string @namespace) => new("", @namespace, [], [], [], NamesRetiredCode: false);
}
