using System.Globalization;
using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

internal static class FormatterEmitter
{
    public static string Print(FormatterModel formatter)
    {
        if (formatter is AdapterModel adapter)
            return AdapterEmitter.Print(adapter);

        var code = new CodeWriter();
        var containers = formatter.File.Containers.Select(container => code.Open(container)).ToList();
        var type = $"<c>{SourceFile.Xml(formatter.Display)}</c>";
        var job = formatter.IsFormer ? $"Reads {type} as SafeTasks 0.1 wrote it" : $"Writes and reads {type}";
        code.Line($"/// <summary>{job}.</summary>");
        if (formatter.TypeParameters.Length > 0)
            code.Line("/// <remarks>The type parameters stand for types that are internal to another assembly.</remarks>");
        if (containers.Count > 0 || formatter.Accessibility == "public")
            code.Line(Names.HiddenFromEditor);
        if (formatter.File.NamesRetiredCode)
            code.Line(Names.Obsolete);

        var name = formatter.ClassName + formatter.TypeParameters;
        code.Line($"{formatter.Accessibility} sealed class {name} : {Names.WireFormatter}<{formatter.Type}>");
        code.Lines(formatter.Constraints.Select(constraint => "    " + constraint));
        using (code.Open())
        {
            // Formatters of recursive types refer to each other while they are initialised, so this field comes first.
            Document(code, formatter, "<summary>The only instance.</summary>");
            code.Line($"public static readonly {name} Instance = new();");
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
        foreach (var helper in formatter.Helpers)
        {
            string[] lines =
                [$"private static readonly {helper.Type} {helper.Name} = {helper.Value[0]}".TrimEnd(), .. helper.Value.Skip(1)];
            lines[^1] += ";";
            code.Lines(lines.Select((line, index) => index == 0 ? line : "    " + line));
        }

        code.BlankLine();
        using (OpenWrite(code, formatter))
            PrintWrite(code, formatter);
        using (OpenRead(code, formatter, isNullable: formatter.IsClass))
            PrintRead(code, formatter);
        foreach (var group in formatter.Accessors)
            PrintAccessors(code, group);
    }

    private static void PrintWrite(CodeWriter code, ObjectFormatterModel formatter)
    {
        if (formatter.IsClass)
        {
            using (code.Open("if (value is null)"))
                code.Lines(["writer.WriteNil();", "return;"]);
        }

        if (formatter.Instances is { } instances)
            code.Lines([$"if ({instances}.TryWrite(ref writer, value, context))", "    return;"]);
        if (formatter.Cycles is { } cycles)
            code.Lines([$"if ({cycles}.TryWriteReference(ref writer, value, context))", "    return;"]);
        else if (formatter.Identity == ObjectIdentity.Shared)
            code.Lines([$"if (context.TryWriteReference(ref writer, value, typeof({formatter.Type})))", "    return;"]);

        code.BlankLine();
        if (formatter.ShipsOnlyInstances)
        {
            code.Line($"throw context.NoStaticInstance(typeof({formatter.Type}));");
            return;
        }

        if (formatter.FieldCheck is { } check)
            code.Line($"context.RequireFields({check});");
        if (formatter.HasCallbacks)
            code.Line("context.BeforeWriting(ref value);");
        code.Line(formatter.IsOpen ? $"context.EnterExact(value, typeof({formatter.Type}));" : "context.Enter();");
        LayoutEmitter.Write(code, formatter.Layout);
        code.Line("context.Leave();");
    }

    private static void PrintRead(CodeWriter code, ObjectFormatterModel formatter)
    {
        if (formatter.Identity != ObjectIdentity.None)
        {
            code.Line("if (context.IsReference(ref reader))");
            code.Indented(formatter.Cycles is { } cycles
                ? $"return {cycles}.ReadReference(ref reader, context);"
                : "return context.ReadReference(ref reader, this);");
        }

        if (formatter.Instances is { } instances)
            code.Lines([$"if ({instances}.TryRead(ref reader, this, context, out var own))", "    return own;"]);

        code.BlankLine();
        if (formatter.ShipsOnlyInstances)
        {
            code.Line("throw context.Corrupt();");
            return;
        }

        if (formatter.FieldCheck is { } check)
            code.Line($"context.RequireFields({check});");
        LayoutEmitter.Read(code, formatter.Layout);
        PrintCreation(code, formatter);
    }

    private static void PrintCreation(CodeWriter code, ObjectFormatterModel formatter)
    {
        string[] afterwards =
            [.. formatter.Assignments, .. formatter.HasCallbacks ? ["context.AfterReading(ref value);"] : Array.Empty<string>()];
        var start = afterwards.Length == 0 ? "return" : "var value =";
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

        if (afterwards.Length > 0)
            code.Lines([.. afterwards, "return value;"]);
    }

    private static void PrintAccessors(CodeWriter code, AccessorGroup group)
    {
        using IDisposable? generic = group.GenericClass is null ? null : code.Open($"private static class {group.GenericClass}");
        foreach (var field in group.Fields)
        {
            code.Line($"[{Names.UnsafeAccessor}({Names.UnsafeAccessorKind}.Field, Name = {StringLiteral.Of(field.FieldName)})]");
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

        // The compiler knows no conversion from a type parameter.
        var cast = union.TypeParameters.Length == 0 ? "" : $"({union.Type})(object)";
        using (OpenRead(code, union, isNullable: true))
        using (code.Open("switch (context.ReadCase(ref reader))"))
        {
            foreach (var @case in union.Cases.OrderBy(@case => @case.Key))
                code.Lines([$"case {KeyOf(@case)}:", $"    return {cast}{@case.Formatter}.Read(ref reader, context);"]);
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
            code.Lines(["if (reader.TryReadNil())", "    return null;"]);
        if (formatter is UnionFormatterModel)
            code.BlankLine();
        return block;
    }

    private static void Document(CodeWriter code, FormatterModel formatter, string comment)
    {
        if (formatter.Accessibility == "public")
            code.Line("/// " + comment);
    }
}
