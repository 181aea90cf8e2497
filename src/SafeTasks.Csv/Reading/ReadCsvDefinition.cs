using SafeTasks.Csv;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.CompilerServices;

/// <summary>What <c>ReadCsv</c> does for one type of rows. The generator derives a class from it, and leads each call there.</summary>
public abstract class ReadCsvDefinition<T>
{
    private readonly SurveyTask _survey;
    private readonly ReadTask<T> _read;

    /// <summary>Makes the tasks.</summary>
    protected ReadCsvDefinition(string id, ColumnMap<T> map)
    {
        var layouts = LayoutFinder.For(map);
        _survey = new SurveyTask($"{id}.Survey", layouts) { Author = GetType() };
        _read = new ReadTask<T>(id, map, layouts) { Author = GetType() };
    }

    /// <summary>What a worker's catalog must have.</summary>
    public IEnumerable<TaskDefinition> Tasks => [_survey, _read];

    /// <inheritdoc cref="CsvExtensions.ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    public Dataset<T> ReadCsv(SafeTaskEngine engine, string path, int? partitions) => ReadCsv(engine, path, options: null, partitions);

    /// <inheritdoc cref="CsvExtensions.ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    public Dataset<T> ReadCsv(SafeTaskEngine engine, string path, CsvOptions? options, int? partitions)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return ReadCsv(engine, [path], options, partitions);
    }

    /// <inheritdoc cref="CsvExtensions.ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    public Dataset<T> ReadCsv(SafeTaskEngine engine, IEnumerable<string> paths, int? partitions) =>
        ReadCsv(engine, paths, options: null, partitions);

    /// <inheritdoc cref="CsvExtensions.ReadCsv{T}(SafeTaskEngine, string, int?)"/>
    public Dataset<T> ReadCsv(SafeTaskEngine engine, IEnumerable<string> paths, CsvOptions? options, int? partitions)
    {
        ArgumentNullException.ThrowIfNull(engine);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitions ?? 1, nameof(partitions));
        options ??= new();
        var encoding = options.Encoding;
        var files = new FileSource(FileSource.FullPathsOf(paths), encoding is null ? null : TextEncodings.CodePageOf(encoding), partitions)
        {
            Replacement = encoding is null ? null : TextEncodings.ReplacementOf(encoding),
        };
        var source = new CsvSource(files, engine.Encode(Operator.Map, new ReadingClosure(_survey, options)));
        return new Dataset<T>(engine, new Pipeline(source, [engine.Encode(Operator.Read, new ReadingClosure(_read, options))]), default);
    }
}
