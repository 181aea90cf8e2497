using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

/// <summary>Prints a task that reads or writes columns, with its mapping, and the interceptors of its calls.</summary>
internal static class ColumnTaskEmitter
{
    public static string Print(ColumnTaskModel task)
    {
        var types = new CodeWriter();
        PrintTask(types, task);
        if (task.Calls.Count > 0)
            PrintInterceptors(types, task);

        var used = new List<Import>();
        var text = SourceFile.Shorten(types.ToString(), task.File.Imports, used);

        // The attribute's class has a namespace of its own, so this one cannot be file-scoped.
        var code = new CodeWriter();
        using (code.Open($"namespace {task.File.Namespace}"))
        {
            code.Lines(SourceFile.UsingsFor(used, task.File.Namespace));
            code.BlankLine();
            code.Lines(text.TrimEnd('\n').Split('\n'));
        }

        InlineCallEmitter.PrintAttributeClass(code, isRepeated: true);
        return SourceFile.Print(task.File with { Namespace = "", Imports = [] }, "enable annotations", code.ToString());
    }

    private static void PrintTask(CodeWriter code, ColumnTaskModel task)
    {
        code.Line($"/// <summary>{SourceFile.Xml(task.Summary)}</summary>");
        PrintAttributes(code, task);
        code.Line($"internal sealed class {task.ClassName}()");
        code.Indented($": {task.BaseType}({StringLiteral.Of(task.Id)}, CreateMap())");
        using var body = code.Open();
        code.Line($"public static readonly {task.ClassName} Instance = new();");
        code.BlankLine();
        code.Arrow($"private static {Names.ColumnMap}<{task.Row.Type}> CreateMap()", task.Map);
        if (task.MapClass is { } map)
            PrintMap(code, task.Row.Type, map);
    }

    private static void PrintInterceptors(CodeWriter code, ColumnTaskModel task)
    {
        PrintAttributes(code, task);
        using var body = code.Open("file static class Interceptors");
        foreach (var call in task.Calls)
        {
            code.Lines(call.Locations.Select(location => $"[global::System.Runtime.CompilerServices.InterceptsLocation({location})]"));
            code.Arrow(
                $"public static {call.ReturnType} {call.InterceptorName}(this {string.Join(", ", call.Parameters)})",
                $"{task.ClassName}.Instance.{call.Name}({string.Join(", ", call.Arguments)})");
        }
    }

    private static void PrintAttributes(CodeWriter code, ColumnTaskModel task)
    {
        code.Line(Names.GeneratedCode);
        if (task.File.NamesRetiredCode)
            code.Line(Names.Obsolete);
    }

    private static void PrintMap(CodeWriter code, string row, ColumnMapModel map)
    {
        code.Line($"private sealed class Mapping({Names.RowType}<{row}> rows) : {Names.ColumnMap}<{row}>(rows,");
        code.Lines(["[", .. map.Columns.Select(column => $"    {column}"), "])"]);
        using var body = code.Open();
        foreach (var method in map.Methods)
        {
            using (code.Open(method.Signature))
                code.Lines(method.Statements);
        }
    }
}
