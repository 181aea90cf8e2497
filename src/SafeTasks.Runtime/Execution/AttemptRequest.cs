using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>What a worker is asked to do. Without <paramref name="Drain"/>, the output rows are only counted.</summary>
internal sealed record AttemptRequest(AttemptId Id, IReadOnlyList<PlanStage> Stages, RowReader Input, Func<RowPump, ValueTask>? Drain)
{
    /// <summary>Says how far the attempt has read, also while it runs.</summary>
    public SourceRows Source { get; } = new();

    /// <summary>Runs the attempt. A failure is in the result; only cancellation throws, once the resources are disposed.</summary>
    public Task<AttemptResult> RunOnAsync(WorkerHost host, IBroadcastSource? broadcasts, CancellationToken cancellationToken)
    {
        return new AttemptWatch(host, this).RunAsync(RunAsync, cancellationToken);

        Task<AttemptResult> RunAsync(CancellationTokenSource cancellation) => new Attempt(host, this, cancellation).RunAsync(Decode);

        ITaskClosure Decode(PlanStage stage) => ClosureCodec.Decode(stage.Closure!.Bytes, stage.Task, host.Serializer, broadcasts);
    }
}
