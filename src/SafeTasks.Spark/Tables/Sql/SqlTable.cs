using System.Text;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>The result of a query. Only names that we make up are ever put into its text.</summary>
/// <param name="text">The text between the holes.</param>
/// <param name="holes">Each has a parameter, or else the index of a table.</param>
/// <param name="tables">Each dataset once, however often the query names it.</param>
/// <param name="shape">What the rows need.</param>
internal sealed class SqlTable(string text, IReadOnlyList<SqlTable.Hole> holes, IReadOnlyList<DatasetTable> tables, RowShape shape)
    : SparkTable
{
    public static SqlTable Bind(SparkEngine engine, SqlQuery query, ITableDefinition[] definitions, RowShape shape)
    {
        List<Hole> holes = [];
        List<(object, ITableDefinition)> datasets = [];
        List<DatasetTable> tables = [];
        var unused = new Queue<ITableDefinition>(definitions);
        if (query.Holes.Count(hole => IsDataset(hole.Value)) != definitions.Length)
            throw new ArgumentException("A dataset in the query is null, or its hole is not of the type Dataset<T>.", nameof(query));

        foreach (var (offset, value) in query.Holes)
        {
            if (!IsDataset(value))
            {
                holes.Add(new(offset, SqlParameters.Encode(value, number: holes.Count + 1), Table: 0));
                continue;
            }

            var dataset = (Rows: value!, Definition: unused.Dequeue());
            if (!datasets.Contains(dataset))
            {
                datasets.Add(dataset);
                tables.Add(dataset.Definition.TableOf(dataset.Rows));
            }

            holes.Add(new(offset, Parameter: null, datasets.IndexOf(dataset)));
        }

        return tables.TrueForAll(table => table.Engine == engine)
            ? new SqlTable(query.Text.ToString(), holes, tables, shape)
            : throw new ArgumentException("A dataset in the query is another SparkEngine's. Make them all from one.", nameof(query));
    }

    public override IEnumerable<string> FindFiles() => tables.SelectMany(table => table.Pipeline.Source.FindFiles());

    public override RowSource Skipping(SkipRule rule) =>
        new SqlTable(text, holes, [.. tables.Select(table => table with { Pipeline = table.Pipeline.Skipping(rule) })], shape);

    public override async Task<Table> OpenAsync(SparkJob job, JobObservers observers)
    {
        List<string> views = [];
        foreach (var table in tables)
            views.Add(await job.ViewAsync(await table.OpenAsync(job, observers, mustRunOnce: true)));

        var relation = new Relation { Sql = Compose(views) };
        var names = shape.Check((await job.Session.SchemaAsync(relation, job.Job.CancellationToken)).Struct);
        return new(relation.Only(names), names);
    }

    private static bool IsDataset(object? value) =>
        value?.GetType() is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(Dataset<>);

    private SQL Compose(List<string> views)
    {
        var sql = new SQL();
        var query = new StringBuilder(text);
        foreach (var (index, hole) in holes.Index().Reverse())
        {
            var name = $"safetasks_{index}";
            query.Insert(hole.Offset, hole.Parameter is null ? $" {views[hole.Table]} " : $" :{name} ");
            if (hole.Parameter is not null)
                sql.NamedArguments[name] = hole.Parameter;
        }

        sql.Query = query.ToString();
        return sql;
    }

    internal sealed record Hole(int Offset, Expression? Parameter, int Table);
}
