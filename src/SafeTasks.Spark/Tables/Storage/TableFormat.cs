using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>One of Spark's formats, with the caller's options on top of defaults that lose nothing.</summary>
internal sealed record TableFormat(string Name, IReadOnlyDictionary<string, string> Options)
{
    private static readonly (string, string)[] Microseconds =
        [("timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX"), ("timestampNTZFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")];

    private static readonly (string, string)[] Csv =
        [("header", "true"), ("escape", "\""), ("ignoreLeadingWhiteSpace", "false"), ("ignoreTrailingWhiteSpace", "false")];

    private static readonly (string, string) Strict = ("mode", "FAILFAST");

    /// <summary>Whether a table is just files, each of which can be read alone.</summary>
    public bool IsFiles => IsText || Name is "parquet" or "orc" or "avro" or "text" or "binaryfile";

    /// <summary>Whether its files do not say which types their values have.</summary>
    public bool IsText => Name is "csv" or "json" or "xml";

    public static TableFormat ForReading(string name, IReadOnlyDictionary<string, string>? options) => Of(name, options, ReadingDefaults);

    private static (string, string)[] ReadingDefaults(string name) => name switch
    {
        // Otherwise one file gives the columns of all.
        "parquet" or "orc" => [("mergeSchema", "true")],

        // With a null value that no file has, an empty cell is null and a pair of quotes is empty text.
        "csv" =>
        [
            .. Csv, Strict, ("multiLine", "true"), ("enforceSchema", "false"), ("columnPruning", "false"),
            ("nullValue", Guid.NewGuid().ToString()),
        ],
        "json" => [Strict],
        "xml" => [Strict, ("inferSchema", "false"), ("ignoreSurroundingSpaces", "false")],
        _ => [],
    };

    public static TableFormat ForWriting(string name, IReadOnlyDictionary<string, string>? options) => Of(name, options, WritingDefaults);

    private static (string, string)[] WritingDefaults(string name) => name switch
    {
        "csv" => [.. Csv, .. Microseconds],
        "json" => [.. Microseconds, ("ignoreNullFields", "false")],
        "xml" => Microseconds,
        _ => [],
    };

    /// <summary>Without a schema, Spark looks into the files for one.</summary>
    public Relation Load(IEnumerable<string> paths, string? schema) => new()
    {
        Read = new()
        {
            DataSource = new() { Format = Name, Schema = schema ?? "", Paths = { paths }, Options = { Options.ToDictionary() } },
        },
    };

    /// <summary>Makes a write fail at a row that the format would drop, change or cut in two.</summary>
    public Relation Guard(Relation rows, DataType.Types.Struct columns)
    {
        if (Name == "csv" && columns.Fields.FirstOrDefault(field => field.DataType.Binary is not null) is { } bytes)
            throw new InvalidDataException($"'{bytes.Name}' holds bytes, which Spark's CSV could not read back. Convert them to text.");

        var first = Relations.Quote(columns.Fields[0].Name);
        return Name switch
        {
            "text" when !Options.ContainsKey("lineSep") => Require($"{first} NOT RLIKE '[\\r\\n]'", "is null or holds a line break"),
            "csv" when columns.Fields.Count == 1 && !Options.ContainsKey("nullValue") => Require($"{first} IS NOT NULL", "is null"),
            "orc" => columns.Fields.Aggregate(rows, GuardTimes),
            _ => rows,
        };

        Relation Require(string condition, string fault) =>
            rows.Where($"assert_true({condition}, 'The only column of a row {fault}, which {Name} cannot hold.') IS NULL");
    }

    /// <summary>ORC gives a time within the last second of 1969 back a second later.</summary>
    private static Relation GuardTimes(Relation rows, DataType.Types.StructField column)
    {
        var name = string.Concat(column.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
        var fault = $"{name} holds a time within the last second of 1969, which ORC would change.";
        return HasLateTime(Relations.Quote(column.Name), column.DataType) is { } found
            ? rows.Where($"assert_true(({found}) IS NOT TRUE, '{fault}') IS NULL")
            : rows;
    }

    /// <summary>A condition in SQL, or null if the type holds no time.</summary>
    private static string? HasLateTime(string value, DataType type)
    {
        return type switch
        {
            { Timestamp: not null } => $"unix_micros({value}) BETWEEN -999999 AND -1",
            { Struct: { } row } => Any(row.Fields.Select(field => HasLateTime($"{value}.{Relations.Quote(field.Name)}", field.DataType))),
            { Array: { } list } => InAny(value, list.ElementType),
            { Map: { } map } => Any([InAny($"map_keys({value})", map.KeyType), InAny($"map_values({value})", map.ValueType)]),
            _ => null,
        };

        static string? InAny(string items, DataType item) =>
            HasLateTime("item", item) is { } found ? $"exists({items}, item -> {found})" : null;

        static string? Any(IEnumerable<string?> parts) => string.Join(" OR ", parts.OfType<string>()) is [_, ..] any ? any : null;
    }

    private static TableFormat Of(string format, IReadOnlyDictionary<string, string>? options, Func<string, (string, string)[]> defaults)
    {
        ArgumentException.ThrowIfNullOrEmpty(format);

        // A short name has no case. The name of a class has.
        var name = format.Contains('.') ? format : format.ToLowerInvariant();
        var chosen = defaults(name).ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var (key, value) in options?.AsEnumerable() ?? [])
            chosen[key] = value;

        return chosen.ContainsKey("path") || chosen.ContainsKey("paths")
            ? throw new ArgumentException("Pass the path as an argument, and not as an option.", nameof(options))
            : new(name, chosen);
    }
}
