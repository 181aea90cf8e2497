using System.Diagnostics;
using System.Threading.Channels;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>
/// One attempt on a worker, from start to close, so its resources live across all of its batches. The queues in both
/// directions are short: a slow task holds back the driver, and a slow driver holds back the task.
/// </summary>
internal sealed class OpenAttempt
{
    private const int QueuedBatches = 2;

    private readonly Lock _gate = new();
    private readonly Channel<PacketBatch> _input = Channel.CreateBounded<PacketBatch>(QueuedBatches);
    private readonly Channel<PacketBatch> _output = Channel.CreateBounded<PacketBatch>(QueuedBatches);
    private readonly Queue<byte[]> _packets = [];
    private readonly PacketJoiner _joiner = new();
    private readonly Task<Outcome> _run;
    private int _nextInput;
    private bool _inputEnded;
    private PacketBatch? _lastOutput;

    public OpenAttempt(AttemptMessage message, OpenPlan plan, WorkerHost host, SemaphoreSlim slots)
    {
        Lease = new Lease(plan.Lease.Duration, plan.Lease);
        _run = Task.Run(() => RunAsync(message, plan, host, slots));
        _run.ContinueWith(_ => _output.Writer.Complete(), TaskScheduler.Default).Ignore();
        Gone = Task.WhenAll(_run, Task.Delay(Timeout.Infinite, Lease.Ended));
    }

    public Lease Lease { get; }

    /// <summary>Ends when the attempt has stopped and its driver has no more use for it.</summary>
    public Task Gone { get; }

    public async Task<bool> WriteAsync(PacketBatch? batch, TimeSpan wait)
    {
        lock (_gate)
        {
            if (batch?.Sequence == _nextInput && _input.Writer.TryWrite(batch))
                _nextInput++;
        }

        return batch?.IsLast == true || await WithinAsync(wait, _input.Writer.WaitToWriteAsync);
    }

    public async Task<AttemptOutput> ReadAsync(int sequence, TimeSpan wait)
    {
        if (Take(sequence) is { } ready)
            return ready;

        await WithinAsync(wait, _output.Reader.WaitToReadAsync);
        return Take(sequence) ?? new AttemptOutput(Rows: null, Outcome: null);
    }

    public async Task<bool> CloseAsync(TimeSpan wait)
    {
        Lease.End();
        await ((Task)_run).WaitAsync(wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return _run.IsCompleted;
    }

    private static async ValueTask<bool> WithinAsync(TimeSpan wait, Func<CancellationToken, ValueTask<bool>> condition)
    {
        using var patience = new CancellationTokenSource(wait);
        var met = condition(patience.Token).AsTask();
        await ((Task)met).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return met.IsCompletedSuccessfully;
    }

    /// <summary>Keeps the last batch, in case its reply is lost and it is asked for again.</summary>
    private AttemptOutput? Take(int sequence)
    {
        lock (_gate)
        {
            var outcome = _run.IsCompleted ? _run.Result : null;
            if (outcome?.Failure is not null)
                return new AttemptOutput(Rows: null, outcome);

            if (_output.Reader.TryPeek(out var next) && next.Sequence == sequence)
                _output.Reader.TryRead(out _lastOutput);

            var rows = _lastOutput?.Sequence == sequence ? _lastOutput : null;
            outcome = _output.Reader.Count == 0 ? outcome : null;
            return rows is null && outcome is null ? null : new AttemptOutput(rows, outcome);
        }
    }

    private async Task<Outcome> RunAsync(AttemptMessage message, OpenPlan plan, WorkerHost host, SemaphoreSlim slots)
    {
        var stages = plan.CreateStages();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Lease.Ended, host.Stopping);
        ActivityContext.TryParse(message.TraceParent, message.TraceState, isRemote: true, out var job);
        var request = new AttemptRequest(
            new AttemptId(message.Partition, message.Number, job),
            stages,
            plan.Input is { } input ? new PacketRows(() => NextPacketAsync(stop.Token), input) : new ArrayRows(default),
            plan.Output is { } output ? rows => DrainAsync(new PacketBatcher(new PacketEncoder(rows, output)), stop.Token) : null);
        try
        {
            await slots.WaitAsync(stop.Token);
            try
            {
                var result = await host.RunAsync(request, plan.Broadcasts, stop.Token);
                var failure = result.Failure is null ? null : FailureMessage.From(result.Failure);
                return new Outcome(result.OutputRows, new(result.Counters), failure);
            }
            finally
            {
                slots.Release();
            }
        }
        catch (Exception exception)
        {
            var failure = exception is OperationCanceledException
                ? TaskFailure.Lost(stages[0].Task.Id, "The worker is shutting down, or did not hear from the driver in time.")
                : TaskFailure.From(stages[0].Task.Id, rowIndex: null, exception);
            return new Outcome(0, [], FailureMessage.From(failure));
        }
    }

    private async ValueTask<byte[]?> NextPacketAsync(CancellationToken cancellationToken)
    {
        while (_packets.Count == 0 && !_inputEnded)
        {
            var batch = await _input.Reader.ReadAsync(cancellationToken);
            _inputEnded = batch.IsLast;
            foreach (var packet in _joiner.Join(batch))
                _packets.Enqueue(packet);
        }

        return _packets.TryDequeue(out var next) ? next : null;
    }

    private async ValueTask DrainAsync(PacketBatcher batches, CancellationToken cancellationToken)
    {
        PacketBatch batch;
        do
        {
            batch = await batches.NextAsync();
            await _output.Writer.WriteAsync(batch, cancellationToken);
        }
        while (!batch.IsLast);
    }
}
