using SafeTasks.Engine;
using SafeTasks.Engine.Files;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>A table in storage. Files come in the order of their names, where Spark would begin with the largest.</summary>
internal sealed class StoredTable(SparkEngine engine, TableFormat format, Location? location, RowShape shape) : SparkTable
{
    // Each relation costs the server some hundredths of a second, so that for more files a sort is quicker.
    private const int MaxFilesInUnion = 64;

    // Any schema saves Spark from looking into the files.
    private const string AnySchema = "value STRING";

    public override async Task<Table> OpenAsync(SparkJob job, JobObservers observers)
    {
        var token = job.Job.CancellationToken;
        var paths = FindPaths();
        var found = (await job.Session.SchemaAsync(format.Load(paths, schema: null), token)).Struct;
        var schema = format.IsText ? new TextSchema(format).For(shape.Columns, found) : found;
        var names = shape.Check(schema);
        if (!format.IsFiles)
            return new(format.Load(paths, schema: null).Only(names), names);

        var sql = schema.ToArrow().ToSql();
        var whole = format.Load(paths, sql);
        var files = await Location.ListAsync(job.Session, whole, token);

        // A file that is read alone lacks the columns that are in the names of its folders, as in year=2024.
        var canReadEach = sql is not null && files.Count <= MaxFilesInUnion && !files.Exists(file => file.Contains('='));
        var ordered = files.Count <= 1 ? whole
            : canReadEach ? Relations.Union([.. files.Select(file => format.Load([Location.Escape(Uri.UnescapeDataString(file))], sql))])
            : Sort(whole, names);
        return new(ordered.Only(names), names);
    }

    /// <summary>Only Spark knows what its patterns match. It is asked only before an overwrite, off the caller's thread.</summary>
    public override IEnumerable<string> FindFiles() => location is null
        ? []
        : Location.ListAsync(engine.Session, format.Load(FindPaths(), format.IsFiles ? AnySchema : null), engine.Driver.Stopping)
            .GetAwaiter().GetResult().Select(Location.Comparable);

    private static Relation Sort(Relation files, string[] names)
    {
        var place = $"safetasks_{Guid.NewGuid():N}";
        var position = $"struct(_metadata.file_path, _metadata.file_block_start, monotonically_increasing_id()) AS {place}";
        var placed = files.Only(names);
        placed.Project.Expressions.Add(new Expression { ExpressionString = new() { Expression = position } });
        return placed.SortBy(place, isGlobal: true);
    }

    /// <summary>A driver that died while it wrote to a folder may have left parts that are no output.</summary>
    private string[] FindPaths() => location switch
    {
        null => [],
        { IsShared: true } when PartList.Read(location.Text).Strays.Count > 0 =>
            [.. FilePattern.Find(location.Text).Select(file => (location with { Text = file }).ForReading)],
        _ => [location.ForReading],
    };
}
