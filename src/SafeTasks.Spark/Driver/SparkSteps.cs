using System.Buffers.Binary;
using System.Security.Cryptography;
using Apache.Arrow;
using Google.Protobuf;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>What a step gives Spark. Without <paramref name="Columns"/>, its rows are parcels.</summary>
internal sealed record StepTarget(StepOutput Kind, DataType.Types.Struct? Columns = null)
{
    public bool Reports { get; init; }
}

/// <summary>Puts plans into queries as steps, runs those queries, and turns the failure of a step back into its task's.</summary>
internal sealed class SparkSteps(SparkEngine engine, Job job)
{
    private const int MapOverArrowBatches = 207;
    private const int KeyBytes = 32;

    private readonly List<(byte[] Key, PlanLedger Ledger)> _steps = [];

    public async Task<Relation> ApplyAsync(StepSource source, TaskPlan plan, StepTarget target, PlanLedger ledger)
    {
        var message = PlanMessage.Describe(plan with { Input = source.Format }, AppCatalogs.ReferTo);
        var first = new AttemptId(source.First.Index, Number: 1, job.Trace, engine.AttemptTimeout) { RetryDelay = engine.RetryDelay };
        var step = new Step
        {
            Key = RandomNumberGenerator.GetBytes(KeyBytes),
            App = engine.Link.Uploads.App,
            SparkVersion = engine.Session.Version,
            TaskId = (plan.Stages is [var stage, ..] ? stage.Task : source.Format!.Task).Id,
            MaxAttempts = engine.MaxAttempts,
            Input = source.Kind,
            Output = target.Kind,
            Reports = target.Reports,
            Buckets = engine.Link.Buckets,
            Settings = engine.Settings,
            FirstAttempt = AttemptMessages.Encode(first),
            Plan = message.Encode(),
            PartFiles = await Task.WhenAll(message.Parts.Select(part => engine.Link.Uploads.EnsureAsync(part, job.CancellationToken))),
        };
        _steps.Add((step.Key, ledger));
        var function = new CommonInlineUserDefinedFunction
        {
            FunctionName = "safetasks",
            Deterministic = true,

            // Spark sends only the columns that are named, even to a map.
            Arguments = { source.Columns.Select(Relations.Column) },
            PythonUdf = new() { OutputType = TypeOf(target), EvalType = MapOverArrowBatches, Command = CommandOf(step), PythonVer = "3" },
        };
        return new Relation { MapPartitions = new() { Input = source.Relation, Func = function } };
    }

    public async IAsyncEnumerable<RecordBatch> QueryAsync(Relation relation)
    {
        await using var batches = engine.Session.QueryAsync(relation, job.CancellationToken).GetAsyncEnumerator();
        while (await MoveNextAsync())
            yield return batches.Current;

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await batches.MoveNextAsync();
            }
            catch (SparkException error) when (Explain(error) is { } cause)
            {
                throw cause;
            }
        }
    }

    public async Task ExecuteAsync(Command command)
    {
        try
        {
            await engine.Session.ExecuteAsync(command, job.CancellationToken);
        }
        catch (SparkException error) when (Explain(error) is { } cause)
        {
            throw cause;
        }
    }

    private static DataType TypeOf(StepTarget target)
    {
        var columns = target.Columns?.Clone() ?? new()
        {
            Fields = { Column("key", new() { Long = new() }), Column("position", new() { Long = new() }), Binary("data") },
        };
        if (target.Reports)
            columns.Fields.Add(Binary(Report.Column));

        return new DataType { Struct = columns };

        static DataType.Types.StructField Binary(string name) => Column(name, new() { Binary = new() });

        static DataType.Types.StructField Column(string name, DataType type) => new() { Name = name, DataType = type, Nullable = true };
    }

    private static ByteString CommandOf(Step step)
    {
        var bytes = step.Encode();
        var length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(length, bytes.Length);
        return ByteString.CopyFrom([.. Step.Marker, .. length, .. bytes]);
    }

    private Exception? Explain(SparkException error)
    {
        if (job.CancellationToken.IsCancellationRequested)
            return new OperationCanceledException(job.CancellationToken);

        var text = error.ServerText ?? "";
        foreach (var (key, ledger) in _steps)
        {
            if (FailureNote.Find(text, key) is { } report)
                return ledger.Fail(report.Partition, report.Attempt, report.Result);
        }

        return ExecutorErrors.Explain(text) is { } message ? new SparkException(message, error.ErrorClass, text) : null;
    }
}
