using SafeTasks.CompilerServices;
using SafeTasks.Spark.Protocol;
using Field = SafeTasks.Spark.Protocol.DataType.Types.StructField;

namespace SafeTasks.Spark;

/// <summary>The schema with which Spark gives a text format's values unparsed: the members' structure, with the files' names.</summary>
internal sealed class TextSchema(TableFormat format)
{
    public DataType.Types.Struct For(IReadOnlyList<Column> columns, DataType.Types.Struct found)
    {
        var needed = Record(columns, [.. found.Fields]);
        if (format.Name != "csv" || found.Fields.Count == 0)
            return needed;

        // Cells are told by their place, so each must be listed.
        var fields = found.Fields.Select(cell => needed.Fields.FirstOrDefault(field => field.Name == cell.Name) ?? cell);
        return new() { Fields = { fields } };
    }

    private static IEnumerable<Field> FieldsOf(IEnumerable<DataType> types) =>
        types.SelectMany(type => type.Struct?.Fields.AsEnumerable() ?? []);

    /// <summary>Where the files have nothing but nulls, there are no names to go by, and the members' own will do.</summary>
    private DataType.Types.Struct Record(IReadOnlyList<Column> columns, List<Field> found)
    {
        var types = found.ToLookup(field => field.Name, field => field.DataType);
        string[] names = [.. found.Count > 0 ? types.Select(same => same.Key) : columns.Select(column => column.Name)];
        var finder = new ColumnNames(names);
        var fields = columns.SelectMany(
            column => column.IsWholeRow && names.Length == 1 ? [0] : finder.Find(column.Name),
            (column, place) => new Field { Name = names[place], DataType = TypeOf(column, types[names[place]]), Nullable = true });
        return new() { Fields = { fields.DistinctBy(field => field.Name) } };
    }

    private DataType TypeOf(Column column, IEnumerable<DataType> found) => column.Kind switch
    {
        ColumnKind.Record => new() { Struct = Record(column.Parts, [.. FieldsOf(found)]) },
        ColumnKind.List => ColumnTypes.ListOf(TypeOf(column.Parts[0], found.Select(type => type.Array?.ElementType ?? type))),
        ColumnKind.Map => ColumnTypes.MapOf(ColumnTypes.Text, TypeOf(column.Parts[1], FieldsOf(found).Select(field => field.DataType))),

        // A caller who gives the form of dates asks Spark to parse them.
        ColumnKind.Date when format.Options.ContainsKey("dateFormat") => new() { Date = new() },
        ColumnKind.DateTime when format.Options.ContainsKey("timestampNTZFormat") => new() { TimestampNtz = new() },
        ColumnKind.DateTime or ColumnKind.DateTimeOffset when format.Options.ContainsKey("timestampFormat") => new() { Timestamp = new() },
        _ => ColumnTypes.Text,
    };
}
