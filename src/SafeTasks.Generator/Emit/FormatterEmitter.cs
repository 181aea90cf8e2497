using System.Globalization;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Emit;

internal static class FormatterEmitter
{
    public static string Print(FormatterModel formatter)
    {
        var code = new CodeWriter();
        var containers = formatter.File.Containers.Select(container => code.Open(container)).ToList();
        code.Line($"/// <summary>Writes and reads <c>{SourceFile.Xml(formatter.Display)}</c>.</summary>");
        if (containers.Count > 0 || formatter.Accessibility == "public")
            code.Line(Names.HiddenFromEditor);
        using (code.Open($"{formatter.Accessibility} sealed class {formatter.ClassName} : {Names.WireFormatter}<{formatter.Type}>"))
        {
            // Formatters of recursive types refer to each other while they are initialised, so this field comes first.
            Document(code, formatter, "<summary>The only instance.</summary>");
            code.Line($"public static readonly {formatter.ClassName} Instance = new();");
            if (formatter is ObjectFormatterModel members)
                PrintObject(code, members);
            else
                PrintUnion(code, (UnionFormatterModel)formatter);
        }

        containers.ForEach(container => container.Dispose());
        return SourceFile.Print(formatter.File, "disable", code.ToString());
    }

    private static void PrintObject(CodeWriter code, ObjectFormatterModel formatter)
    {
        LayoutEmitter.Fields(code, formatter.Layout.Fields);
        using (OpenWrite(code, formatter))
        {
            if (formatter.IsClass)
            {
                using (code.Open("if (value is null)"))
                    code.Lines(["writer.WriteNil();", "return;"]);
            }

            code.Line(formatter.IsClass ? $"context.Enter(value, typeof({formatter.Type}));" : "context.Enter();");
            LayoutEmitter.Write(code, formatter.Layout);
            code.Line("context.Leave();");
        }

        using (OpenRead(code, formatter, isNullable: formatter.IsClass))
        {
            LayoutEmitter.Read(code, formatter.Layout);
            PrintCreation(code, formatter);
        }

        foreach (var group in formatter.Accessors)
            PrintAccessors(code, group);
    }

    private static void PrintCreation(CodeWriter code, ObjectFormatterModel formatter)
    {
        var start = formatter.Assignments.Count == 0 ? "return" : "var value =";
        code.BlankLine();
        if (!formatter.Creation.StartsWith("new", StringComparison.Ordinal))
            code.Line("// No constructor runs, so none can change a value.");
        if (formatter.Initializers.Count == 0)
        {
            code.Line($"{start} {formatter.Creation};");
        }
        else
        {
            using (code.Open($"{start} {formatter.Creation}", close: "};"))
                code.Lines(formatter.Initializers.Select(initializer => initializer + ","));
        }

        if (formatter.Assignments.Count > 0)
            code.Lines([.. formatter.Assignments, "return value;"]);
    }

    private static void PrintAccessors(CodeWriter code, AccessorGroup group)
    {
        using IDisposable? generic = group.GenericClass is null ? null : code.Open($"private static class {group.GenericClass}");
        foreach (var field in group.Fields)
        {
            code.Line($"[{Names.UnsafeAccessor}({Names.UnsafeAccessorKind}.Field, Name = {Literals.Text(field.FieldName)})]");
            code.Line($"{(generic is null ? "private" : "public")} static extern ref {field.Type} {field.Name}({group.Owner} owner);");
            code.BlankLine();
        }
    }

    private static void PrintUnion(CodeWriter code, UnionFormatterModel union)
    {
        LayoutEmitter.Fields(code, union.Fields);
        using (OpenWrite(code, union))
        using (code.Open("switch (value)"))
        {
            code.Lines(["case null:", "    writer.WriteNil();", "    break;"]);
            foreach (var @case in union.Cases)
            {
                code.Line($"case {@case.Type} {@case.Local}:");
                code.Indented($"context.WriteCase(ref writer, {KeyOf(@case)}, {@case.Formatter}, {@case.Local});");
                code.Indented("break;");
            }

            if (union.Cases.All(@case => @case.Type != union.Type))
                code.Lines(["default:", $"    throw context.UndeclaredSubtype(value, typeof({union.Type}));"]);
        }

        using (OpenRead(code, union, isNullable: true))
        using (code.Open("switch (context.ReadCase(ref reader))"))
        {
            foreach (var @case in union.Cases.OrderBy(@case => @case.Key))
                code.Lines([$"case {KeyOf(@case)}:", $"    return {@case.Formatter}.Read(ref reader, context);"]);
            code.Lines(["default:", "    throw context.Corrupt();"]);
        }
    }

    private static string KeyOf(UnionCaseModel @case) => @case.Key.ToString(CultureInfo.InvariantCulture);

    private static CodeWriter.Block OpenWrite(CodeWriter code, FormatterModel formatter)
    {
        Document(code, formatter, "<inheritdoc/>");
        return code.Open($"public override void Write(ref {Names.Writer} writer, {formatter.Type} value, {Names.WriteContext} context)");
    }

    private static CodeWriter.Block OpenRead(CodeWriter code, FormatterModel formatter, bool isNullable)
    {
        Document(code, formatter, "<inheritdoc/>");
        var block = code.Open($"public override {formatter.Type} Read(ref {Names.Reader} reader, {Names.ReadContext} context)");
        if (isNullable)
        {
            code.Lines(["if (reader.TryReadNil())", "    return null;"]);
            code.BlankLine();
        }

        return block;
    }

    private static void Document(CodeWriter code, FormatterModel formatter, string comment)
    {
        if (formatter.Accessibility == "public")
            code.Line("/// " + comment);
    }
}
