using System.Diagnostics;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>One attempt on a silo, as the driver sees it: rows are sent and received at the same time, until there is an outcome.</summary>
internal sealed class RemoteAttempt(RemotePlan plan, WorkerPool pool) : IAttemptSlot
{
    private readonly Guid _id = Guid.NewGuid();
    private readonly RemoteWorker _worker = plan.Worker;

    public RemoteWorker Worker => _worker;

    public async Task<AttemptResult> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken token)
    {
        var mayBeRunning = true;
        try
        {
            await plan.StartAsync(new AttemptMessage(_id, plan.Id, id.Partition, id.Number, TraceParent(id.Job), id.Job.TraceState), token);
            var outcome = await ExchangeAsync(input, output, token);
            mayBeRunning = false;
            var failure = outcome.Failure?.ToFailure();
            if (failure?.Kind == FailureKind.WorkerLost)
                _worker.Doubt();

            return new AttemptResult(_worker.Name, outcome.OutputRows, outcome.Counters, failure);
        }
        catch (WorkerLostException lost)
        {
            mayBeRunning = false;
            _worker.Doubt();
            return AttemptResult.Failed(_worker.Name, TaskFailure.Lost(plan.Plan.Stages[0].Task.Id, lost.Message));
        }
        finally
        {
            if (mayBeRunning)
                await StopAsync();
            else
                _worker.TryCallAsync(grain => grain.CloseAttemptAsync(_id, TimeSpan.Zero), CancellationToken.None).Ignore();

            pool.Release(_worker);
        }
    }

    private static string? TraceParent(ActivityContext job) =>
        job == default ? null : $"00-{job.TraceId}-{job.SpanId}-{(byte)job.TraceFlags:x2}";

    private async Task<Outcome> ExchangeAsync(InputPartition input, IPartitionOutput output, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var receiving = ReceiveAsync(output, stop.Token);
        var sending = plan.Plan.Input is { } format ? SendAsync(new PacketEncoder(input.Open(), format), stop.Token) : Task.CompletedTask;
        try
        {
            // The outcome can come before all rows are sent: a task may fail, or not want the rest.
            await await Task.WhenAny(sending, receiving);
            return await receiving;
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(sending, receiving).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SendAsync(PacketEncoder rows, CancellationToken cancellationToken)
    {
        var batches = new PacketBatcher(rows);
        for (PacketBatch? batch = await batches.NextAsync(); batch is not null;)
        {
            Telemetry.CountBytesSent(batch.CountBytes(), "rows");

            // The next batch is encoded while this one is on its way.
            var writing = WriteAsync(batch, cancellationToken);
            writing.Ignore();
            batch = batch.IsLast ? null : await batches.NextAsync();
            await writing;
        }
    }

    private async Task WriteAsync(PacketBatch batch, CancellationToken cancellationToken)
    {
        var hasRoom = await CallAsync(grain => grain.WriteAsync(_id, batch, _worker.Patience.Poll), cancellationToken);
        while (!hasRoom)
            hasRoom = await CallAsync(grain => grain.WriteAsync(_id, input: null, _worker.Patience.Poll), cancellationToken);
    }

    private async Task<Outcome> ReceiveAsync(IPartitionOutput output, CancellationToken cancellationToken)
    {
        var joiner = new PacketJoiner();
        var sequence = 0;
        for (var reading = ReadAsync(sequence, cancellationToken); ;)
        {
            var (rows, outcome) = await reading;

            // The next batch is fetched while this one is decoded.
            if (outcome is null)
                (reading = ReadAsync(rows is null ? sequence : ++sequence, cancellationToken)).Ignore();

            if (rows is not null)
            {
                Telemetry.CountBytesReceived(rows.CountBytes());
                foreach (var packet in joiner.Join(rows))
                    output.AddPacket(packet);
            }

            if (outcome is not null)
                return outcome;
        }
    }

    private Task<AttemptOutput> ReadAsync(int sequence, CancellationToken cancellationToken) =>
        CallAsync(grain => grain.ReadAsync(_id, sequence, _worker.Patience.Poll), cancellationToken);

    private async Task<T> CallAsync<T>(Func<IWorkerGrain, Task<Reply<T>>> call, CancellationToken cancellationToken) =>
        await _worker.CallAsync(call, cancellationToken) is { Status: ReplyStatus.Done } reply
            ? reply.Value!
            : throw new WorkerLostException($"Worker {_worker} gave up the attempt, because it did not hear from the driver in time.");

    /// <summary>Waits, within reason, until the task has stopped and its resources are disposed, as the embedded engine does.</summary>
    private async Task StopAsync()
    {
        using var patience = new CancellationTokenSource(_worker.Patience.Worker);
        await WaitUntilStoppedAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        async Task WaitUntilStoppedAsync()
        {
            while (!await CallAsync(grain => grain.CloseAttemptAsync(_id, _worker.Patience.Poll), patience.Token))
            {
            }
        }
    }
}
