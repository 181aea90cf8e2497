using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>One attempt at one partition. This is the partition runner that every engine shares.</summary>
internal sealed class Attempt(WorkerHost host, TaskContext context, CancellationTokenSource cancellation)
{
    private readonly ResourceLifetime _resources = new(host, cancellation.Token);
    private readonly List<IStage> _stages = [];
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
        RowPump? output = null;
        try
        {
            var chain = new ChainBuilder(this, request.Input);
            foreach (var planned in request.Stages)
            {
                task = planned.Task;
                _stages.Add(chain.Add(planned, decode(planned)));
                await _stages[^1].PrepareAsync();
            }

            output = chain.Build();
            await (request.Drain ?? DropAsync)(output);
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

    private static async ValueTask DropAsync(RowPump rows)
    {
        rows.Connect(sink: null);
        await rows.RunAsync();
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
                stage.Fail(exception, isAtRow: false);
            }
        }

        await _resources.CloseAsync((task, exception) => Fail(task, rowIndex: null, exception));
    }
}
