using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>One attempt at one partition. This is the partition runner that every engine shares.</summary>
internal sealed class Attempt(WorkerHost host, AttemptRequest request, CancellationTokenSource cancellation)
{
    private readonly ResourceLifetime _resources = new(host, cancellation.Token);
    private readonly TaskContext _context = new(request.Id.Partition, request.Id.Number);
    private readonly SkippedRows _skipped = new();
    private TaskFailure? _failure;

    public CancellationTokenSource Cancellation { get; } = cancellation;

    public CancellationToken CancellationToken { get; } = cancellation.Token;

    public TaskThreads Threads => host.Threads;

    public SafeTaskSerializerOptions Serializer => host.Serializer;

    public TaskCounters Counters => _context.Counters;

    public SourceRows Source => request.Source;

    public TimeSpan RetryDelay => request.Id.RetryDelay;

    public ResourceOwner ResourcesOf(TaskDefinition task) => new(_resources, task, _context) { Source = Source };

    /// <summary>Holds back what one try at a row counts. Null if no task can count, which spares each row an async local.</summary>
    public TentativeCounts? BeginTry() => _context.IsHandedOut ? Counters.BeginTry() : null;

    /// <summary>Records a failure. The first is the cause; the rest follow from it.</summary>
    public void Fail(TaskDefinition task, long? rowIndex, Exception exception, RowOrigin? origin = null)
    {
        if (_failure is null)
            Interlocked.CompareExchange(ref _failure, TaskFailure.From(task.Id, rowIndex, exception).At(origin), null);
    }

    /// <summary>Sets a row aside if the stage has a rule for its exception, unless it is one too many, which fails the attempt.</summary>
    public bool TrySkip(PlanStage stage, long? rowIndex, Exception exception, RowOrigin? origin, object? row)
    {
        if (stage.RuleFor(exception) is not { } rule)
            return false;

        var failure = TaskFailure.Summarize(stage.Task.Id, rowIndex, exception).At(origin);
        var text = TaskFailure.Describe(() => origin?.Text ?? row?.ToString());
        if (_skipped.Add(rule, failure, text, origin?.Number ?? 0) is not { } overrun)
            return true;

        Interlocked.CompareExchange(ref _failure, overrun.WithDetails(), null);
        return false;
    }

    public async Task<AttemptResult> RunAsync(Func<PlanStage, ITaskClosure> decode)
    {
        var task = request.Stages[0].Task;
        var chain = new ChainBuilder(this, request.Input);
        RowPump? output = null;
        try
        {
            foreach (var planned in request.Stages)
            {
                task = planned.Task;
                foreach (var stage in chain.Add(planned, decode(planned)))
                    await stage.PrepareAsync();
            }

            output = chain.Build();
            await (request.Drain ?? DropAsync)(output);
        }
        catch (Exception exception)
        {
            Fail(task, rowIndex: null, exception);
        }

        await CloseAsync(chain.Stages);

        // A task that caught the cancellation may have stopped early, so its output is not to be trusted.
        CancellationToken.ThrowIfCancellationRequested();
        return new AttemptResult(host.Name, output?.Count ?? 0, Counters.ToDictionary(), _failure)
        {
            SourceRows = Source.Count,
            Skipped = _skipped.InOrder(),
        };
    }

    private static async ValueTask DropAsync(RowPump rows)
    {
        rows.Connect(sink: null);
        await rows.RunAsync();
    }

    private async ValueTask CloseAsync(IEnumerable<IStage> stages)
    {
        foreach (var stage in stages.Reverse())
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
