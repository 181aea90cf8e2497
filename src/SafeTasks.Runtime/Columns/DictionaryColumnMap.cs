namespace SafeTasks.CompilerServices;

/// <summary>Maps each column to an entry of text, under the column's name.</summary>
/// <param name="rows">How the rows cross between machines.</param>
/// <param name="isNullable">Whether the values may be null.</param>
public sealed class DictionaryColumnMap(RowType<Dictionary<string, string?>> rows, bool isNullable)
    : ColumnMap<Dictionary<string, string?>>(rows, columns: [])
{
    /// <inheritdoc/>
    public override Dictionary<string, string?> Read(ColumnReader reader)
    {
        var columns = reader.Columns;
        var row = new Dictionary<string, string?>(columns.Count);
        for (var column = 0; column < columns.Count; column++)
            row.Add(columns[column].Name, isNullable && reader.IsNull(column) ? null : reader.ReadText(column));

        return row;
    }

    /// <inheritdoc/>
    public override void Write(ColumnWriter writer, Dictionary<string, string?> row)
    {
        var columns = writer.Columns;
        if (row.Count != columns.Count || row.Count == 0)
            throw OtherKeys();

        for (var column = 0; column < columns.Count; column++)
        {
            if (!row.TryGetValue(columns[column].Name, out var text))
                throw OtherKeys();

            if (text is null)
                writer.WriteNull(column);
            else
                writer.WriteText(column, text);
        }
    }

    internal override Column ColumnNamed(string name) => new(name, ColumnKind.Text, isNullable);

    internal override IReadOnlyList<Column> ColumnsOf(Dictionary<string, string?> row) => [.. row.Keys.Select(ColumnNamed)];

    private static InvalidDataException OtherKeys() =>
        new("A row has no keys, or other keys than the first of its partition. The keys are the columns, so give every row the same.");
}
