using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SafeTasks;

/// <summary>Reads and writes datasets as CSV. The generator replaces each call with one that has the mapping for its rows.</summary>
[SuppressMessage("ApiDesign", "RS0026:Do not add multiple public overloads with optional parameters", Justification = "As ReadLines has.")]
public static class CsvExtensions
{
    /// <summary>
    /// Makes a dataset of the records of CSV files, in order. Columns go to the members of the same name, whatever their case, spacing
    /// and order. The workers read the files themselves, so each must see them at the same path.
    /// </summary>
    /// <remarks>
    /// A row that does not fit fails with a <see cref="FormatException"/>, which <c>SkipFailedRows</c> can set aside. A missing column, an
    /// unclosed quote, or a date or number that could be read in two ways always makes the action throw
    /// <see cref="SafeTaskFailedException"/>.
    /// </remarks>
    /// <typeparam name="T">A record, class, struct or tuple of plain values, or <c>Dictionary&lt;string, string&gt;</c>.</typeparam>
    /// <param name="engine">The engine that runs the dataset's actions.</param>
    /// <param name="path">A file, a folder or a pattern, as for <c>ReadLines</c>.</param>
    /// <param name="partitions">How many partitions the files are cut into. The default suits their size and the number of workers.</param>
    public static Dataset<T> ReadCsv<T>(this SafeTaskEngine engine, string path, int? partitions = null) => throw NotMapped();

    /// <inheritdoc cref="ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    [OverloadResolutionPriority(1)]
    public static Dataset<T> ReadCsv<T>(this SafeTaskEngine engine, string path, CsvOptions? options, int? partitions = null) =>
        throw NotMapped();

    /// <inheritdoc cref="ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    public static Dataset<T> ReadCsv<T>(this SafeTaskEngine engine, IEnumerable<string> paths, int? partitions = null) => throw NotMapped();

    /// <inheritdoc cref="ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    [OverloadResolutionPriority(1)]
    public static Dataset<T> ReadCsv<T>(
        this SafeTaskEngine engine, IEnumerable<string> paths, CsvOptions? options, int? partitions = null) => throw NotMapped();

    /// <summary>
    /// Runs the tasks and writes the rows to a folder, in one CSV file with a header for each partition. The files appear only once the
    /// job has succeeded, and <c>ReadCsv</c> gives every value in them back unchanged.
    /// </summary>
    /// <typeparam name="T">A record, class, struct or tuple of plain values, or <c>Dictionary&lt;string, string&gt;</c>.</typeparam>
    /// <param name="rows">The dataset.</param>
    /// <param name="folder">It is made if it is missing. The workers write to it, so each must see it at the same path.</param>
    /// <param name="overwrite">Whether to replace what an earlier job wrote there. No other file is ever deleted.</param>
    /// <param name="exactText">Leaves out the apostrophe before text that a spreadsheet would run as a formula, for other programs.</param>
    /// <param name="cancellationToken">Stops the job, and leaves the folder as it was.</param>
    /// <exception cref="IOException">The folder has content that may not be replaced, or another job is writing to it.</exception>
    /// <exception cref="SafeTaskFailedException">Every attempt at a partition failed.</exception>
    public static Task WriteCsvAsync<T>(
        this Dataset<T> rows,
        string folder,
        bool overwrite = false,
        bool exactText = false,
        CancellationToken cancellationToken = default) => throw NotMapped();

    private static InvalidOperationException NotMapped() => new(
        "The SafeTasks generator did not map these rows to columns. " +
        "Call this method directly, not through a delegate or reflection, from a C# project that references SafeTasks.Csv.");
}
