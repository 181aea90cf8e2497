using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Columns;

/// <summary>Models the code that makes a row from its columns, or takes it apart. It knows no format.</summary>
internal sealed class ColumnMapBuilder(ColumnMethod method, TypeNamer namer)
{
    private readonly List<ColumnMethodModel> _nested = [];

    public ColumnMapModel Build(ColumnPlan plan, ITypeSymbol row)
    {
        var single = (plan as ValueColumn)?.Column;
        var columns = single is null ? ((MemberColumns)plan).Columns : [single];
        var type = namer.Annotated(row);
        var main = method.Reads
            ? new ColumnMethodModel(
                $"public override {type} Read({Names.ColumnReader} reader)",
                single is null ? [.. ReadMembers(columns)] : [$"return {Read(single, 0)};"])
            : new ColumnMethodModel(
                $"public override void Write({Names.ColumnWriter} writer, {type} row)",
                [.. single is null ? WriteMembers(columns) : Write(single, 0, "row", "value")]);
        return new([.. columns.SelectMany(column => Describe(column, isWholeRow: single is not null))], [main, .. _nested]);
    }

    private static string Number(int index) => index.ToString(CultureInfo.InvariantCulture);

    private static bool IsOptional(MemberColumn column) => column.Parameter is { HasExplicitDefaultValue: true };

    private static string LocalFor(MemberColumn column, NameScope locals) =>
        locals.Take(Identifiers.CamelCase((column.Member ?? column.Parameter!).Name));

    private static IEnumerable<string> Indent(IEnumerable<string> lines) => lines.Select(line => $"    {line}");

    private IEnumerable<string> Describe(MemberColumn column, bool isWholeRow = false)
    {
        var creation = $"new({StringLiteral.Of(column.Name)}, {namer.Use(Names.ColumnKind)}.{column.Kind}"
            + (ColumnKinds.IsNullable(column.Type) ? ", isNullable: true" : "")
            + (IsOptional(column) ? ", isOptional: true)" : ")");
        if (column.Parts.Count > 0)
            return [$"{creation} {{ Parts =", "[", .. Indent(column.Parts.SelectMany(part => Describe(part))), "] },"];

        string?[] facts =
        [
            ColumnKinds.IsNumber(column.Kind) ? $"Number = typeof({namer.Plain(column.Value)})" : null,
            column.TypeName is { } name ? $"TypeName = {StringLiteral.Of(name)}" : null,
            isWholeRow ? "IsWholeRow = true" : null,
        ];
        var initializer = string.Join(", ", facts.OfType<string>());
        return [method.Nests && initializer.Length > 0 ? $"{creation} {{ {initializer} }}," : $"{creation},"];
    }

    private string Read(MemberColumn column, int place)
    {
        var index = Number(place);
        var argument = ColumnKinds.IsGeneric(column.Kind) ? $"<{namer.Plain(column.Value)}>" : "";
        var absent = IsOptional(column) ? $"!reader.Has({index}) ? {Literals.DefaultOf(column.Parameter!, namer)} : " : "";
        var empty = ColumnKinds.IsNullable(column.Type) ? $"reader.IsNull({index}) ? null : " : "";
        var value = column.Parts.Count > 0 ? $"{AddReader(column)}(reader.Enter({index}))" : $"reader.Read{column.Kind}{argument}({index})";
        return absent + empty + value;
    }

    private string AddReader(MemberColumn column)
    {
        var parts = column.Parts;
        var types = string.Join(", ", parts.Select(part => namer.Annotated(part.Type)));
        string[] statements = column.Kind switch
        {
            ColumnKinds.List =>
            [
                $"var items = new global::System.Collections.Generic.List<{types}>();",
                "while (reader.MoveNext())",
                $"    items.Add({Read(parts[0], 0)});",
                column.Value.Is("System.Collections.Generic.List") ? "return items;" : "return [.. items];",
            ],
            ColumnKinds.Map =>
            [
                $"var items = new global::System.Collections.Generic.Dictionary<{types}>();",
                "while (reader.MoveNext())",
                $"    if (!items.TryAdd({Read(parts[0], 0)}, {Read(parts[1], 1)}))",
                "        throw reader.RepeatedKey();",
                "return items;",
            ],
            _ => [.. ReadMembers(parts)],
        };
        var name = $"Read{column.Kind}{Number(_nested.Count + 1)}";
        _nested.Add(new($"private static {namer.Annotated(column.Value)} {name}({Names.ColumnReader} reader)", [.. statements]));
        return name;
    }

    private IEnumerable<string> ReadMembers(IReadOnlyList<MemberColumn> columns)
    {
        var locals = new NameScope("reader");
        List<string> arguments = [];
        List<string> assignments = [];
        for (var index = 0; index < columns.Count; index++)
        {
            var column = columns[index];
            var local = LocalFor(column, locals);
            yield return $"{namer.Annotated(column.Type)} {local} = {Read(column, index)};";
            if (column.Parameter is { } parameter)
                arguments.Add($"{Identifiers.Escape(parameter.Name)}: {local}");
            if (column.Member is { } member)
                assignments.Add($"{NameOf(member)} = {local}");
        }

        var initializer = assignments.Count == 0 ? "" : $" {{ {string.Join(", ", assignments)} }}";
        yield return $"return new({string.Join(", ", arguments)}){initializer};";
    }

    private IEnumerable<string> Write(MemberColumn column, int place, string value, string local)
    {
        var index = Number(place);
        var mayBeDefault = column.Value.Is("System.Collections.Immutable.ImmutableArray");
        if (column.Type.IsValueType && !ColumnKinds.IsNullable(column.Type) && !mayBeDefault)
            return [Statement(value)];

        var pattern = mayBeDefault ? "{ IsDefault: false }" : "{ }";
        return [$"if ({value} is {pattern} {local})", $"    {Statement(local)}", "else", $"    writer.WriteNull({index});"];

        string Statement(string known) => column.Parts.Count > 0
            ? $"{AddWriter(column)}(writer.Enter({index}, {known}), {known});"
            : $"writer.Write{column.Kind}({index}, {known});";
    }

    private string AddWriter(MemberColumn column)
    {
        var parts = column.Parts;
        string[] statements = column.Kind switch
        {
            ColumnKinds.List => ForEach(Write(parts[0], 0, "item", "value")),
            ColumnKinds.Map => ForEach([.. Write(parts[0], 0, "item.Key", "key"), .. Write(parts[1], 1, "item.Value", "value")]),
            _ => [.. WriteMembers(parts)],
        };
        var name = $"Write{column.Kind}{Number(_nested.Count + 1)}";
        _nested.Add(new($"private static void {name}({Names.ColumnWriter} writer, {namer.Annotated(column.Value)} row)", [.. statements]));
        return name;

        static string[] ForEach(IEnumerable<string> body) => ["foreach (var item in row)", "{", .. Indent(body), "}"];
    }

    private IEnumerable<string> WriteMembers(IReadOnlyList<MemberColumn> columns)
    {
        var locals = new NameScope("writer", "row");
        return columns.SelectMany((column, index) => Write(column, index, $"row.{NameOf(column.Member!)}", LocalFor(column, locals)));
    }

    private string NameOf(ISymbol member)
    {
        namer.NoteUseOf(member);
        return Identifiers.Escape(member.Name);
    }
}
