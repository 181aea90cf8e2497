using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>One attempt at one partition. This is the partition runner that every engine shares.</summary>
internal sealed class Attempt(WorkerHost host, TaskContext context, CancellationTokenSource cancellation)
{
    private readonly ResourceLifetime _resources = new(host, cancellation.Token);
    private readonly List<Stage> _stages = [];
    private TaskFailure? _failure;

    public CancellationTokenSource Cancellation { get; } = cancellation;

    public CancellationToken CancellationToken { get; } = cancellation.Token;

    public TaskThreads Threads => host.Threads;

    public SafeTaskSerializerOptions Serializer => host.Serializer;

    public ResourceOwner ResourcesOf(TaskDefinition task) => new(_resources, task, context);

    /// <summary>Records a failure. The first is the cause; the rest follow from it.</summary>
    public void Fail(TaskDefinition task, long? rowIndex, Exception exception)
    {
        if (_failure is null)
            Interlocked.CompareExchange(ref _failure, TaskFailure.From(task.Id, rowIndex, exception), null);
    }

    public async Task<AttemptResult> RunAsync(AttemptRequest request, Func<PlanStage, ITaskClosure> decode)
    {
        var task = request.Stages[0].Task;
        CountedRows? output = null;
        try
        {
            RowReader rows = new PacedRows(request.Input, CancellationToken);
            foreach (var planned in request.Stages)
            {
                task = planned.Task;
                var setup = new StageSetup(this, planned.Operator, decode(planned), rows, planned.Pairs, planned.Seed);
                var stage = ((IRunnableTask)task).CreateStage(setup)
                    ?? throw new SafeTaskSerializationException(task.Id, "", $"the task does not have the shape for {planned.Operator}.");
                _stages.Add(stage);
                rows = planned.Limit is { } limit ? new FirstRows(stage, limit) : stage;
            }

            output = new CountedRows(rows);
            await (request.Drain?.Invoke(output) ?? output.SkipAllAsync());
        }
        catch (Exception exception)
        {
            Fail(task, rowIndex: null, exception);
        }

        await CloseAsync();

        // A task that caught the cancellation may have stopped early, so its output is not to be trusted.
        CancellationToken.ThrowIfCancellationRequested();
        return new AttemptResult(host.Name, output?.Count ?? 0, context.Counters.ToDictionary(), _failure);
    }

    private async ValueTask CloseAsync()
    {
        foreach (var stage in Enumerable.Reverse(_stages))
        {
            try
            {
                await stage.CloseAsync();
            }
            catch (Exception exception)
            {
                Fail(stage.Definition, rowIndex: null, exception);
            }
        }

        await _resources.CloseAsync((task, exception) => Fail(task, rowIndex: null, exception));
    }

    private sealed class PacedRows(RowReader rows, CancellationToken cancellationToken) : RowReader
    {
        private readonly BatchPacer _pacer = new();

        public override ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return rows.ReadAsync(Math.Min(max, _pacer.NextSize()));
        }
    }

    private sealed class CountedRows(RowReader rows) : RowReader
    {
        public long Count { get; private set; }

        public override async ValueTask<RowBatch> ReadAsync(int max = RowBatch.MaxCount)
        {
            var batch = await rows.ReadAsync(max);
            Count += batch.Count;
            return batch;
        }
    }
}
