using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Columns;

/// <summary>Models the code that makes a row from its columns, or takes it apart. It knows no format.</summary>
internal sealed class ColumnMapBuilder(IReadOnlyList<MemberColumn> columns, TypeNamer namer)
{
    private readonly NameScope _locals = new("reader", "writer", "row");

    public ColumnMapModel Build(bool reads) =>
        new([.. columns.Select(Describe)], reads ? [.. Reading()] : [], reads ? [] : [.. columns.SelectMany(Writing)]);

    private static string Number(int index) => index.ToString(CultureInfo.InvariantCulture);

    private static bool IsOptional(MemberColumn column) => column.Parameter is { HasExplicitDefaultValue: true };

    private string Describe(MemberColumn column) =>
        $"new({StringLiteral.Of(column.Name)}, {namer.Use(Names.ColumnKind)}.{ColumnKinds.Of(column.Type)}"
        + (ColumnKinds.IsNullable(column.Type) ? ", isNullable: true" : "")
        + (IsOptional(column) ? ", isOptional: true)" : ")");

    private IEnumerable<string> Reading()
    {
        List<string> arguments = [];
        List<string> assignments = [];
        for (var index = 0; index < columns.Count; index++)
        {
            var column = columns[index];
            var local = LocalFor(column);
            yield return $"{namer.Annotated(column.Type)} {local} = {ValueOf(column, Number(index))};";
            if (column.Parameter is { } parameter)
                arguments.Add($"{Identifiers.Escape(parameter.Name)}: {local}");
            if (column.Member is { } member)
                assignments.Add($"{NameOf(member)} = {local}");
        }

        var initializer = assignments.Count == 0 ? "" : $" {{ {string.Join(", ", assignments)} }}";
        yield return $"return new({string.Join(", ", arguments)}){initializer};";
    }

    private string ValueOf(MemberColumn column, string index)
    {
        var kind = ColumnKinds.Of(column.Type)!;
        var argument = ColumnKinds.IsGeneric(kind) ? $"<{namer.Plain(column.Type.NullableUnderlying() ?? column.Type)}>" : "";
        var absent = IsOptional(column) ? $"!reader.Has({index}) ? {Literals.DefaultOf(column.Parameter!, namer)} : " : "";
        var empty = ColumnKinds.IsNullable(column.Type) ? $"reader.IsNull({index}) ? null : " : "";
        return $"{absent}{empty}reader.Read{kind}{argument}({index})";
    }

    private IEnumerable<string> Writing(MemberColumn column, int index)
    {
        var value = $"row.{NameOf(column.Member!)}";
        var write = $"writer.Write{ColumnKinds.Of(column.Type)}({Number(index)}, ";
        if (column.Type.IsValueType && !ColumnKinds.IsNullable(column.Type))
            return [$"{write}{value});"];

        var local = LocalFor(column);
        return [$"if ({value} is {{ }} {local})", $"    {write}{local});", "else", $"    writer.WriteNull({Number(index)});"];
    }

    private string LocalFor(MemberColumn column) => _locals.Take(Identifiers.CamelCase((column.Member ?? column.Parameter!).Name));

    private string NameOf(ISymbol member)
    {
        namer.NoteUseOf(member);
        return Identifiers.Escape(member.Name);
    }
}
