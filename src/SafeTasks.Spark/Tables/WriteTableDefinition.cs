using SafeTasks.Engine;
using SafeTasks.Spark;

namespace SafeTasks.CompilerServices;

/// <summary>Makes a table of a dataset in a query.</summary>
public interface ITableDefinition
{
    internal DatasetTable TableOf(object dataset);
}

/// <summary>Makes tables of one type of rows. The generator derives a class from it, and leads each call there.</summary>
public abstract class WriteTableDefinition<T> : ITableDefinition
{
    private readonly ColumnMap<T> _map;
    private readonly WriteTableTask<T> _write;

    /// <summary>Makes the task.</summary>
    protected WriteTableDefinition(string id, ColumnMap<T> map)
    {
        _map = map;
        _write = new WriteTableTask<T>(id, map) { Author = GetType() };
    }

    /// <summary>What a worker's catalog must have.</summary>
    public IEnumerable<TaskDefinition> Tasks => [_write];

    /// <inheritdoc cref="SparkTableExtensions.WriteParquetAsync"/>
    public Task WriteParquetAsync(Dataset<T> rows, string path, bool overwrite, CancellationToken cancellationToken)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return WriteAsync(rows, "parquet", path, options: null, overwrite, cancellationToken);
    }

    /// <inheritdoc cref="SparkTableExtensions.WriteAsync"/>
    public Task WriteAsync(
        Dataset<T> rows,
        string format,
        string? path,
        IReadOnlyDictionary<string, string>? options,
        bool overwrite,
        CancellationToken cancellationToken)
    {
        var chosen = TableFormat.ForWriting(format, options);
        return new TableWriter(TableOf(rows), chosen, overwrite).WriteAsync(Location.Of(path, chosen), cancellationToken);
    }

    DatasetTable ITableDefinition.TableOf(object dataset) => TableOf((Dataset<T>)dataset);

    private DatasetTable TableOf(Dataset<T> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var (engine, pipeline, observers) = rows.Parts;
        if (engine is not SparkEngine spark)
        {
            throw new ArgumentException(
                $"Spark can only make a table of a SparkEngine's dataset, and this one is a {engine.GetType().Name}'s. " +
                "Start from the SparkEngine, or collect the rows and pass them to its Parallelize.");
        }

        var batches = pipeline.Then(spark.Encode(Operator.MapPartitions, new WriteTableTask<T>.Closure(_write)));
        return new DatasetTable(spark, batches, ColumnTypes.Of(_map.Columns), observers);
    }
}
