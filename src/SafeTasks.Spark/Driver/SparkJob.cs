using SafeTasks.Engine;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Turns pipelines into relations for one action, and owns the views that those need.</summary>
internal sealed class SparkJob(SparkEngine engine, Job job) : IAsyncDisposable
{
    private readonly List<string> _views = [];

    public SparkEngine Engine => engine;

    public Job Job => job;

    public SparkSession Session => engine.Session;

    public SparkSteps Steps { get; } = new(engine, job);

    /// <summary>The input of a plan. Rows from the driver may come in several parts, each for a query of its own.</summary>
    public async IAsyncEnumerable<StepSource> OpenAsync(TaskPlan plan, RowSource source, JobObservers observers, OutputUse use)
    {
        if (source is SparkTable table)
        {
            var (relation, columns) = await table.OpenAsync(this, observers);
            yield return new StepSource(relation, StepInput.Table, Format: null) { Columns = columns };
        }
        else if (SparkEngine.FindShuffle(job, source) is var (combining, pairs))
        {
            yield return await ShuffleAsync(combining, pairs, observers);
        }
        else
        {
            await foreach (var part in new DriverRows(this, plan).SendAsync(source, use, job.CancellationToken))
                yield return part;
        }
    }

    /// <summary>The rows of a pipeline whose last task gives Arrow batches.</summary>
    /// <param name="pipeline">The tasks.</param>
    /// <param name="columns">Those of the batches.</param>
    /// <param name="observers">Who is told of the tasks' partitions.</param>
    /// <param name="mustRunOnce">Whether Spark may read the relation twice, as it does to sort, and so must keep it.</param>
    public async Task<Relation> ToTableAsync(Pipeline pipeline, DataType.Types.Struct columns, JobObservers observers, bool mustRunOnce)
    {
        var plan = TaskPlan.Create(pipeline.Stages, pipeline.Source.RowType, outputType: null, engine.Driver.Serializer);
        var source = await OpenWholeAsync(plan, pipeline.Source, observers);
        return await FeedAsync(source, plan, new StepTarget(StepOutput.Table, columns), observers, mustRunOnce);
    }

    /// <summary>Makes a temporary view, and gives its name.</summary>
    public async Task<string> ViewAsync(Relation relation)
    {
        var name = $"safetasks_{Guid.NewGuid():N}";
        _views.Add(name);
        await ExecuteAsync(new() { CreateDataframeView = new() { Input = relation, Name = name } });
        return name;
    }

    public Task ExecuteAsync(Command command) => Steps.ExecuteAsync(command);

    public async ValueTask DisposeAsync()
    {
        // What cannot be dropped now ends with the session.
        foreach (var view in Enumerable.Reverse(_views).TakeWhile(_ => !engine.Driver.Stopping.IsCancellationRequested))
        {
            await Session.ExecuteAsync(Sql($"DROP VIEW IF EXISTS {view}"), engine.Driver.Stopping)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static Command Sql(string statement) => new() { SqlCommand = new() { Input = new() { Sql = new() { Query = statement } } } };

    private async Task<StepSource> ShuffleAsync(TaskPlan combining, RowSource pairs, JobObservers observers)
    {
        var source = await OpenWholeAsync(combining, pairs, observers);
        var scattered = await FeedAsync(source, combining, new StepTarget(StepOutput.Buckets), observers, mustRunOnce: false);
        var buckets = new StepSource(scattered.DistributeBy("key").SortBy("position", isGlobal: false), StepInput.Buckets, combining.Output)
        {
            First = new PartitionPlace(TaskContext.MergePartition, Total: null),
        };
        var merging = combining with { Stages = [combining.Stages[^1]] };

        // A merge reports only its counters.
        var merged = await FeedAsync(buckets, merging, new StepTarget(StepOutput.Totals), new(null, observers.Counters), mustRunOnce: true);
        return new StepSource(merged.SortBy("key", isGlobal: true), StepInput.Totals, combining.Output);
    }

    /// <summary>All of a plan's input as one relation. Earlier parts wait in views, so that no request is large.</summary>
    private async Task<StepSource> OpenWholeAsync(TaskPlan plan, RowSource source, JobObservers observers)
    {
        List<Relation> parts = [];
        StepSource? first = null;
        await foreach (var part in OpenAsync(plan, source, observers, OutputUse.Gather))
        {
            if (parts.Count > 0)
                parts[^1] = Relations.View(await ViewAsync(parts[^1]));

            parts.Add(part.Relation);
            first ??= part with { Partitions = [] };
        }

        return first is null ? await new DriverRows(this, plan).SendNothingAsync() : first with { Relation = Relations.Union([.. parts]) };
    }

    /// <summary>
    /// A step whose rows go on to more of Spark's work. Reports could not come through that, so if anyone wants them, Spark keeps the
    /// step's rows, and the reports are read first.
    /// </summary>
    private async Task<Relation> FeedAsync(StepSource source, TaskPlan plan, StepTarget target, JobObservers observers, bool mustRunOnce)
    {
        var ledger = new PlanLedger(job, plan, observers);
        var reports = observers != default;
        var rows = await Steps.ApplyAsync(source, plan, target with { Reports = reports }, ledger);
        if (!reports && !mustRunOnce)
            return rows;

        var view = await ViewAsync(rows);
        await ExecuteAsync(Sql($"CACHE LAZY TABLE {view}"));
        var kept = Relations.View(view);
        if (!reports)
            return kept;

        var onlyReports = new Relation { Sql = new() { Query = $"SELECT {Report.Column} FROM {view} WHERE {Report.Column} IS NOT NULL" } };
        await foreach (var batch in Steps.QueryAsync(onlyReports))
        {
            for (var row = 0; row < batch.Length; row++)
                Report.At(batch, row)!.Commit(ledger, source.First.Total);
        }

        return kept.Where($"{Report.Column} IS NULL").Without(Report.Column);
    }
}
