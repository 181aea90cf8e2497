using System.Threading.Channels;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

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
    private readonly Queue<Packet> _packets = [];
    private readonly PacketJoiner _joiner = new();
    private readonly Task<Outcome> _run;
    private readonly Task _ended;
    private Task _stillRunning = Task.CompletedTask;
    private SourceRows? _source;
    private int _nextInput;
    private bool _inputEnded;
    private PacketBatch? _lastOutput;

    public OpenAttempt(AttemptStart message, OpenPlan plan, WorkerHost host, WorkerSlots slots)
    {
        Lease = new Lease(plan.Lease.Duration, plan.Lease);
        _run = Task.Run(() => RunAsync(message, plan.Plan, host));
        _ended = Task.Run(() => HoldSlotAsync(message.Id, slots));
        Settled = Task.WhenAll(_run, Task.Delay(Timeout.Infinite, Lease.Ended));
        Gone = Task.WhenAll(Settled, _ended);
    }

    public Lease Lease { get; }

    public bool IsRunning => !_run.IsCompleted || !_stillRunning.IsCompleted;

    /// <summary>Ends when the attempt has an outcome and its driver has no more use for it.</summary>
    public Task Settled { get; }

    /// <summary>Ends when its task has ended too, which is later if the task was left running.</summary>
    public Task Gone { get; }

    public async Task<bool> WriteAsync(PacketBatch? batch, TimeSpan wait)
    {
        lock (_gate)
        {
            if (batch?.Sequence == _nextInput && _input.Writer.TryWrite(batch.Receive()))
                _nextInput++;
        }

        return batch?.IsLast == true || await WithinAsync(wait, _input.Writer.WaitToWriteAsync);
    }

    public async Task<AttemptOutput> ReadAsync(int sequence, TimeSpan wait)
    {
        var output = Take(sequence);
        if (output is null)
        {
            await WithinAsync(wait, _output.Reader.WaitToReadAsync);
            output = Take(sequence) ?? new AttemptOutput(Rows: null, Outcome: null);
        }

        return output with { SourceRows = _source?.Count ?? 0 };
    }

    public async Task<bool> CloseAsync(TimeSpan wait)
    {
        Lease.End();
        await _ended.WaitAsync(wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return _ended.IsCompleted;
    }

    private static Outcome ToOutcome(AttemptResult result) =>
        new(AttemptMessages.Encode(result), HasFailed: result.Failure is not null, IsLeftRunning: result.StillRunning is not null);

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
            if (outcome is { HasFailed: true })
                return new AttemptOutput(Rows: null, outcome);

            if (_output.Reader.TryPeek(out var next) && next.Sequence == sequence)
            {
                _lastOutput?.Dispose();
                _output.Reader.TryRead(out _lastOutput);
            }

            var rows = _lastOutput?.Sequence == sequence ? _lastOutput : null;
            outcome = _output.Reader.Count == 0 ? outcome : null;
            return rows is null && outcome is null ? null : new AttemptOutput(rows, outcome);
        }
    }

    private async Task HoldSlotAsync(Guid id, WorkerSlots slots)
    {
        await _run;
        if (_stillRunning.IsCompleted)
        {
            // Before the driver hears of the outcome, so that its next claim finds the slot free.
            slots.End(id);
            _output.Writer.Complete();
            return;
        }

        slots.MarkStuck(id);
        _output.Writer.Complete();
        await _stillRunning;
        slots.End(id);
    }

    private async Task<Outcome> RunAsync(AttemptStart message, ReceivedPlan plan, WorkerHost host)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Lease.Ended, host.Stopping);
        var token = stop.Token;
        try
        {
            var id = AttemptMessages.DecodeId(message.Attempt);
            var request = plan.CreateRequest(id, () => NextPacketAsync(token), packets => DrainAsync(new PacketBatcher(packets), token));
            _source = request.Source;
            var result = await request.RunOnAsync(host, plan.Broadcasts, token);
            _stillRunning = result.StillRunning ?? Task.CompletedTask;
            if (result.Failure is not null)
                token.ThrowIfCancellationRequested();

            return ToOutcome(result);
        }
        catch (Exception exception)
        {
            var failure = exception is not OperationCanceledException ? TaskFailure.From(plan.TaskId, rowIndex: null, exception)
                : host.Stopping.IsCancellationRequested ? TaskFailure.Stopped(plan.TaskId)
                : TaskFailure.Lost(plan.TaskId, "The worker did not hear from the driver in time.");
            return ToOutcome(AttemptResult.Failed(host.Name, failure));
        }
        finally
        {
            // Wakes a task that was left waiting for rows or for room.
            await stop.CancelAsync();
        }
    }

    private async ValueTask<Packet?> NextPacketAsync(CancellationToken cancellationToken)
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
