using SafeTasks.Csv;

namespace SafeTasks.CompilerServices;

/// <summary>What <c>WriteCsvAsync</c> does for one type of rows. The generator derives a class from it, and leads calls there.</summary>
public abstract class WriteCsvDefinition<T>
{
    private readonly ColumnMap<T> _map;
    private readonly WriteTask<T> _write;

    /// <summary>Makes the task.</summary>
    protected WriteCsvDefinition(string id, ColumnMap<T> map)
    {
        _map = map;
        _write = new WriteTask<T>(id, map) { Author = GetType() };
    }

    /// <summary>What a worker's catalog must have.</summary>
    public IEnumerable<TaskDefinition> Tasks => [_write];

    /// <inheritdoc cref="CsvExtensions.WriteCsvAsync"/>
    public Task WriteCsvAsync(Dataset<T> rows, string folder, bool overwrite, bool exactText, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(rows);
        using var header = new MemoryStream();
        CellWriter.Start(header, _map.Columns, exactText);
        return rows.WritePartsAsync(
            "WriteCsv",
            folder,
            overwrite,
            ".csv",
            staging => new WriteTask<T>.Closure(_write, staging, exactText),
            emptyPart: header.ToArray(),
            cancellationToken);
    }
}
