using SafeTasks.CompilerServices;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>What a type of rows needs of a table.</summary>
/// <param name="Columns">Its members.</param>
/// <param name="ParsesText">Whether the format has only text, so that we parse the values. Spark's parsers would round them.</param>
internal sealed record RowShape(IReadOnlyList<Column> Columns, bool ParsesText)
{
    /// <summary>The names of the columns that are needed.</summary>
    /// <exception cref="InvalidDataException">A column is missing, or has a type that its member cannot hold.</exception>
    public string[] Check(DataType.Types.Struct schema)
    {
        var reader = new ArrowReader(Columns, schema.ToArrow(), prefix: "", ParsesText);
        return reader.Needed.Select(place => schema.Fields[place].Name).ToArray() is [_, ..] names
            ? names
            : throw new InvalidDataException($"There is no column '{Columns[0].Name}', nor one for any other member.");
    }
}
