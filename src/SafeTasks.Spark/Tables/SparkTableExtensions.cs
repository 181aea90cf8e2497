namespace SafeTasks;

/// <summary>Has Spark read, query and write rows. The generator replaces each call with one that has the mapping for its rows.</summary>
public static class SparkTableExtensions
{
    /// <summary>Makes a dataset of the rows of Parquet files, in the order of the files' names.</summary>
    /// <remarks>
    /// Columns go to the members of the same name. If one is missing or has the wrong type, the action throws
    /// <see cref="InvalidDataException"/>. A value that does not fit fails its row with a <see cref="FormatException"/>, which
    /// <c>SkipFailedRows</c> can set aside.
    /// </remarks>
    /// <typeparam name="T">A record, class, struct or tuple, or a plain value for a table of one column.</typeparam>
    /// <param name="spark">The engine.</param>
    /// <param name="path">A file, a folder or a pattern: a URI of the cluster's storage, or a path that it shares with the driver.</param>
    public static Dataset<T> ReadParquet<T>(this SparkEngine spark, string path) => throw NotMapped();

    /// <summary>Makes a dataset from any format that the cluster can read.</summary>
    /// <inheritdoc cref="ReadParquet" path="/remarks|/typeparam"/>
    /// <param name="spark">The engine.</param>
    /// <param name="format">Spark's name for it, such as <c>json</c>.</param>
    /// <param name="path">As for <see cref="ReadParquet"/>, or null if the format has none.</param>
    /// <param name="options">Spark's options for the format. They replace defaults that lose nothing.</param>
    public static Dataset<T> Read<T>(
        this SparkEngine spark, string format, string? path, IReadOnlyDictionary<string, string>? options = null) => throw NotMapped();

    /// <summary>Makes a dataset of the result of a query, which runs anew for each action.</summary>
    /// <inheritdoc cref="ReadParquet" path="/remarks|/typeparam"/>
    /// <param name="spark">The engine.</param>
    /// <param name="query">An interpolated string of Spark SQL. A dataset in it is a table, and any other value a parameter.</param>
    /// <exception cref="ArgumentException">A dataset is another engine's, or Spark cannot hold a parameter unchanged.</exception>
    public static Dataset<T> Sql<T>(this SparkEngine spark, SqlQuery query) => throw NotMapped();

    /// <summary>Runs the tasks and writes the rows to a folder of Parquet files, one for each partition that has rows.</summary>
    /// <param name="rows">A dataset of a <see cref="SparkEngine"/>.</param>
    /// <param name="path">A URI of the cluster's storage, or a path that it shares with the driver.</param>
    /// <param name="overwrite">Whether to replace what an earlier job wrote there.</param>
    /// <param name="cancellationToken">Stops the job.</param>
    /// <exception cref="IOException">The folder has content that may not be replaced.</exception>
    /// <exception cref="SafeTaskFailedException">A task failed, or a value does not fit its column.</exception>
    public static Task WriteParquetAsync<T>(
        this Dataset<T> rows, string path, bool overwrite = false, CancellationToken cancellationToken = default) => throw NotMapped();

    /// <summary>Runs the tasks and writes the rows in any format that the cluster can write.</summary>
    /// <inheritdoc cref="WriteParquetAsync" path="/exception"/>
    /// <param name="rows">A dataset of a <see cref="SparkEngine"/>.</param>
    /// <param name="format">Spark's name for it, such as <c>json</c>.</param>
    /// <param name="path">As for <see cref="WriteParquetAsync"/>, or null if the format has none.</param>
    /// <param name="options">Spark's options for the format. They replace defaults that lose nothing.</param>
    /// <param name="overwrite">Whether to replace what an earlier job wrote there.</param>
    /// <param name="cancellationToken">Stops the job.</param>
    public static Task WriteAsync<T>(
        this Dataset<T> rows,
        string format,
        string? path,
        IReadOnlyDictionary<string, string>? options = null,
        bool overwrite = false,
        CancellationToken cancellationToken = default) => throw NotMapped();

    private static InvalidOperationException NotMapped() => new(
        "The SafeTasks generator did not map these rows to columns. " +
        "Call this method directly, not through a delegate or reflection, from a C# project that references SafeTasks.Spark.");
}
