namespace SafeTasks.CompilerServices;

/// <summary>How a type corresponds to named columns, whatever the format of the table. The generator writes one for each use.</summary>
/// <param name="rows">How the rows cross between machines.</param>
/// <param name="columns">None if the data decides them, as for a dictionary.</param>
public abstract class ColumnMap<T>(RowType<T> rows, Column[] columns)
{
    internal RowType<T> Rows { get; } = rows;

    internal IReadOnlyList<Column> Columns { get; } = columns;

    /// <summary>Makes a row. A map that only writes leaves this out.</summary>
    public virtual T Read(ColumnReader reader) => throw new NotSupportedException();

    /// <summary>Takes a row apart. A map that only reads leaves this out.</summary>
    public virtual void Write(ColumnWriter writer, T row) => throw new NotSupportedException();

    /// <summary>The column for a name that only the data has.</summary>
    internal virtual Column ColumnNamed(string name) => throw new NotSupportedException();

    /// <summary>The columns of a table that begins with this row.</summary>
    internal virtual IReadOnlyList<Column> ColumnsOf(T row) => Columns;

    /// <summary>Refuses a row of which the columns would not hold all.</summary>
    /// <exception cref="InvalidDataException">It is null, or of a derived class.</exception>
    internal static void EnsureFits(T row)
    {
        if (typeof(T).IsValueType)
            return;

        if (row is null)
            throw new InvalidDataException("A row is null, so it has no columns. Filter such rows out.");

        if (row.GetType() != typeof(T))
            throw new InvalidDataException($"A row is a {row.GetType()}, and only {typeof(T)} has columns here. Map the rows to one type.");
    }
}
