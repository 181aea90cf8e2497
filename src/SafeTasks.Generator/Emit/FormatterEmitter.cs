using System.Globalization;
using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

internal static class FormatterEmitter
{
    private static readonly NoteModel FoundNote =
        new("Finds subtypes", ["each is stored under a hash of its full name, which [ShipsAs] keeps when it is renamed"]);

    public static string Print(FormatterModel formatter) => formatter switch
    {
        ObjectFormatterModel members => Print(members.File, members.Header, members.Explanation, code => PrintObject(code, members)),
        UnionFormatterModel union => Print(union.File, union.Header, [], code => PrintUnion(code, union), also: union.SubtypeList),
        FoundFormatterModel found => Print(found.File, found.Header, [FoundNote], code => PrintFound(code, found), found.BaseClass),
        _ => AdapterEmitter.Print((AdapterModel)formatter),
    };

    private static string Print(
        FileModel file,
        FormatterHeader header,
        EquatableArray<NoteModel> notes,
        Action<CodeWriter> printMembers,
        string? baseClass = null,
        string? also = null)
    {
        var code = new CodeWriter();
        var containers = file.Containers.Select(container => code.Open(container)).ToList();
        var type = $"<c>{SourceFile.Xml(header.Display)}</c>";
        code.Line("/// <summary>");
        code.Line(header.Version is null ? $"/// Writes and reads {type}." : $"/// Reads {type} as SafeTasks {header.Version} wrote it.");
        foreach (var note in notes)
            NoteEmitter.Print(code, note.Title, note.Items);
        code.Line("/// </summary>");
        if (header.TypeParameters.Length > 0)
            code.Line("/// <remarks>The type parameters stand for types that cannot be named here.</remarks>");
        code.Line(Names.GeneratedCode);
        if (containers.Count > 0 || header.Accessibility == "public")
            code.Line(Names.HiddenFromEditor);
        if (file.NamesRetiredCode)
            code.Line(Names.Obsolete);

        var name = header.ClassName + header.TypeParameters;
        var bases = $"{baseClass ?? Names.WireFormatter.ToString()}<{header.Type}>{(also is null ? "" : ", " + also)}";
        code.Line($"{header.Accessibility} sealed class {name} : {bases}");
        code.Lines(header.Constraints.Select(constraint => "    " + constraint));
        using (code.Open())
        {
            // Formatters of recursive types refer to each other while they are initialised, so this field comes first.
            Document(code, header, "<summary>The only instance.</summary>");
            code.Line($"public static readonly {name} Instance = new();");
            printMembers(code);
        }

        containers.ForEach(container => container.Dispose());
        return SourceFile.Print(file, "disable", code.ToString());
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
        using (OpenWrite(code, formatter.Header))
            PrintWrite(code, formatter);
        using (OpenRead(code, formatter.Header, isNullable: formatter.IsClass))
            PrintRead(code, formatter);
        if (formatter is { IsOpen: true, Instances: { } instances })
        {
            Document(code, formatter.Header, "<inheritdoc/>");
            code.Line($"public override bool IsStaticInstance({formatter.Header.Type} value) => {instances}.Contains(value);");
            code.BlankLine();
        }

        if (formatter.Renewal is { } renewal)
            MakingEmitter.PrintRenewal(code, renewal, formatter);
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
            code.Lines([$"if (context.TryWriteReference(ref writer, value, typeof({formatter.Header.Type})))", "    return;"]);

        code.BlankLine();
        if (formatter.Making is null)
        {
            code.Line($"throw context.NoStaticInstance(typeof({formatter.Header.Type}));");
            return;
        }

        if (formatter.FieldCheck is { } check)
            code.Line($"context.RequireFields({check});");
        if (formatter.HasCallbacks)
            code.Line("context.BeforeWriting(ref value);");
        code.Lines(formatter.Preparations.Select(callback => $"context.BeforeWriting(value, {callback});"));
        code.Line(formatter.IsOpen ? $"context.EnterExact(value, typeof({formatter.Header.Type}));" : "context.Enter();");
        if (formatter.Renewal is not null)
            code.Line($"{RenewalModel.Check}(value, context);");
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
        if (formatter.Making is null)
        {
            code.Line("throw context.Corrupt();");
            return;
        }

        if (formatter.FieldCheck is { } check)
            code.Line($"context.RequireFields({check});");
        LayoutEmitter.Read(code, formatter.Layout);
        MakingEmitter.Print(code, formatter.Making, formatter);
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
        using (OpenWrite(code, union.Header))
        using (code.Open("switch (value)"))
        {
            code.Lines(["case null:", "    writer.WriteNil();", "    break;"]);
            foreach (var @case in union.Cases)
            {
                code.Line($"case {@case.Type} {@case.Local}:");
                code.Indented($"context.WriteCase(ref writer, {KeyOf(@case)}, {@case.Formatter}, {@case.Local});");
                code.Indented("break;");
            }

            if (union.Cases.All(@case => @case.Type != union.Header.Type))
                code.Lines(["default:", $"    throw context.UndeclaredSubtype(value, typeof({union.Header.Type}));"]);
        }

        // The compiler knows no conversion from a type parameter.
        var cast = union.Header.TypeParameters.Length == 0 ? "" : $"({union.Header.Type})(object)";
        using (OpenRead(code, union.Header, isNullable: true))
        using (code.Open("switch (context.ReadCase(ref reader))"))
        {
            foreach (var @case in union.Cases.OrderBy(@case => @case.Key))
                code.Lines([$"case {KeyOf(@case)}:", $"    return {cast}{@case.Formatter}.Read(ref reader, context);"]);
            code.Lines(["default:", "    throw context.Corrupt();"]);
        }

        var entries = union.Cases.OrderBy(@case => @case.Key)
            .Select(@case => $"    {union.Subtype}.Of({KeyOf(@case)}, {@case.Formatter}),");
        Document(code, union.Header, "<inheritdoc/>");
        code.Lines([$"public {union.Subtype}[] ListSubtypes() =>", "[", .. entries, "];"]);
    }

    private static void PrintFound(CodeWriter code, FoundFormatterModel found)
    {
        code.BlankLine();
        code.Lines([$"protected override {found.Subtype}[] List() =>", "[", .. found.Entries.Select(entry => $"    {entry},"), "];"]);
    }

    private static string KeyOf(UnionCaseModel @case) => @case.Key.ToString(CultureInfo.InvariantCulture);

    private static CodeWriter.Block OpenWrite(CodeWriter code, FormatterHeader formatter)
    {
        Document(code, formatter, "<inheritdoc/>");
        return code.Open($"public override void Write(ref {Names.Writer} writer, {formatter.Type} value, {Names.WriteContext} context)");
    }

    private static CodeWriter.Block OpenRead(CodeWriter code, FormatterHeader formatter, bool isNullable)
    {
        Document(code, formatter, "<inheritdoc/>");
        var block = code.Open($"public override {formatter.Type} Read(ref {Names.Reader} reader, {Names.ReadContext} context)");
        if (isNullable)
            code.Lines(["if (reader.TryReadNil())", "    return null;"]);
        code.BlankLine();
        return block;
    }

    private static void Document(CodeWriter code, FormatterHeader formatter, string comment)
    {
        if (formatter.Accessibility == "public")
            code.Line("/// " + comment);
    }
}
