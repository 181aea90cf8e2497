using SafeTasks.Engine;
using SafeTasks.Spark;

namespace SafeTasks.CompilerServices;

/// <summary>Reads tables as one type of rows. The generator derives a class from it, and leads each call there.</summary>
public abstract class ReadTableDefinition<T>
{
    private readonly ColumnMap<T> _map;
    private readonly ReadTableTask<T> _read;

    /// <summary>Makes the task.</summary>
    protected ReadTableDefinition(string id, ColumnMap<T> map)
    {
        _map = map;
        _read = new ReadTableTask<T>(id, map) { Author = GetType() };
    }

    /// <summary>What a worker's catalog must have.</summary>
    public IEnumerable<TaskDefinition> Tasks => [_read];

    /// <inheritdoc cref="SparkTableExtensions.ReadParquet"/>
    public Dataset<T> ReadParquet(SparkEngine spark, string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Read(spark, "parquet", path, options: null);
    }

    /// <inheritdoc cref="SparkTableExtensions.Read"/>
    public Dataset<T> Read(SparkEngine spark, string format, string? path, IReadOnlyDictionary<string, string>? options)
    {
        ArgumentNullException.ThrowIfNull(spark);
        var chosen = TableFormat.ForReading(format, options);
        var shape = new RowShape(_map.Columns, chosen.IsText);
        return Over(spark, new StoredTable(spark, chosen, Location.Of(path, chosen), shape), shape);
    }

    /// <summary>Makes a dataset of the result of a query. There is one of the tables for each dataset in it.</summary>
    public Dataset<T> Sql(SparkEngine spark, SqlQuery query, ITableDefinition[] tables)
    {
        ArgumentNullException.ThrowIfNull(spark);
        ArgumentNullException.ThrowIfNull(query);
        var shape = new RowShape(_map.Columns, ParsesText: false);
        return Over(spark, SqlTable.Bind(spark, query, tables, shape), shape);
    }

    private Dataset<T> Over(SparkEngine spark, SparkTable table, RowShape shape)
    {
        var reading = spark.Encode(Operator.Read, new ReadTableTask<T>.Closure(_read, shape.ParsesText));
        return new Dataset<T>(spark, new Pipeline(table, [reading]), observers: default);
    }
}
