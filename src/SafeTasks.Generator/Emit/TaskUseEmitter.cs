using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints the uses that an assembly makes of generic tasks, and what its generic code needs of others.</summary>
internal static class TaskUseEmitter
{
    public static string Print(TaskUseModel use)
    {
        var code = new CodeWriter();
        code.Line($"/// <summary>The task <c>{SourceFile.Xml(use.DisplayName)}</c>: its id, its shape and its formatters.</summary>");
        code.Line(Names.GeneratedCode);
        if (use.File.NamesRetiredCode)
            code.Line(Names.Obsolete);
        code.Line($"internal sealed class {use.ClassName}{use.StandIns}() : {Names.TaskUse}(Identity)");
        foreach (var constraint in use.Constraints)
            code.Indented(constraint);
        using (code.Open())
        {
            DefinitionEmitter.PrintIdentity(code, use.Id, use.DisplayName, use.Shape, use.ShapesClass);
            if (use.MayShareObjects)
                code.Arrow("public override bool MayShareObjects", "true");
            PrintList(code, "protected override object[] Captures { get; } =", use.Captures);
            PrintList(code, "protected override object[] Rows { get; } =", use.Rows);
        }

        return SourceFile.Print(use.File, "enable annotations", code.ToString());
    }

    /// <summary>The catalog's line for all the uses.</summary>
    public static CatalogEntry EntryOf(string assembly) => new("", $".. {assembly}GenericTasks.All", NamesRetiredCode: false);

    public static string PrintAll(string assembly, EquatableArray<string> definitions)
    {
        var code = new CodeWriter();
        code.Line("/// <summary>Each generic task with the type arguments that this assembly gives it.</summary>");
        code.Line(Names.GeneratedCode);
        using (code.Open($"internal static class {assembly}GenericTasks"))
        {
            code.Line("// Apart from the catalog, so that nothing is made before a generic task is needed.");
            code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            code.Arrow("internal static void Register()", $"{Names.GenericTasks}.Register(static () => All)");
            code.Arrow($"public static {Names.TaskDefinition}[] All", "Made.All");
            using (code.Open("private static class Made"))
                PrintList(code, $"public static readonly {Names.TaskDefinition}[] All =", definitions);
        }

        return SourceFile.Print(new("", Names.GeneratedNamespace, [], [], [], NamesRetiredCode: false), "enable", code.ToString());
    }

    public static string PrintNeeds(EquatableArray<TaskNeed> needs)
    {
        var code = new CodeWriter();
        code.Line("// Which generic code leads to which generic task, for the analyzers and for the projects that reference this one.");
        foreach (var (owner, closure, kind) in needs)
        {
            code.List(
                "[assembly: global::SafeTasks.CompilerServices.NeedsTask",
                [.. new[] { owner.Name, owner.Key, closure, $"{kind}" }.Select(StringLiteral.Of)],
                "]");
        }

        return SourceFile.Print(new("", "", [], [], [], NamesRetiredCode: false), "enable", code.ToString());
    }

    private static void PrintList(CodeWriter code, string declaration, EquatableArray<string> items)
    {
        code.Lines(items.Count == 0 ? [declaration + " [];"] : [declaration, "[", .. items.Select(item => $"    {item},"), "];"]);
        code.BlankLine();
    }
}
