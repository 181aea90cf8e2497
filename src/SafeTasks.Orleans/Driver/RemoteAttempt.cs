using Orleans.Serialization;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Cluster;

/// <summary>An attempt's result, and what became of its worker and its task.</summary>
internal sealed record AttemptEnd(AttemptResult Result, bool WorkerWentDown = false, bool IsLeftRunning = false);

/// <summary>One attempt on a silo, as the driver sees it: rows are sent and received at the same time, until there is an outcome.</summary>
internal sealed class RemoteAttempt(RemotePlan plan, RemoteSlot slot)
{
    private readonly Guid _id = slot.Claim.Id;
    private readonly RemoteWorker _worker = slot.Worker;

    private string TaskId => plan.Plan.Stages[0].Task.Id;

    public async Task<AttemptEnd> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken token)
    {
        try
        {
            var start = new AttemptStart(_id, plan.Id, AttemptMessages.Encode(id));
            await KeepSlotDuringAsync(plan.StartAsync(start, token), token);
            var outcome = await ExchangeAsync(input, output, token);
            return new AttemptEnd(AttemptMessages.DecodeResult(outcome.Result), IsLeftRunning: outcome.IsLeftRunning);
        }
        catch (WorkerLostException lost)
        {
            var failure = _worker.IsLeaving ? TaskFailure.Stopped(TaskId) : TaskFailure.Lost(TaskId, lost.Message);
            return new AttemptEnd(AttemptResult.Failed(_worker.Name, failure), WorkerWentDown: lost.WentDown && !_worker.IsLeaving);
        }
        catch (PermanentFailureException refused)
        {
            await StopAsync();
            return new AttemptEnd(AttemptResult.Failed(_worker.Name, Explain(refused)));
        }
        catch
        {
            await StopAsync();
            throw;
        }
    }

    private TaskFailure Explain(PermanentFailureException refused)
    {
        var failure = TaskFailure.From(TaskId, rowIndex: null, refused);
        var advice = refused.InnerException is SerializerException && RequestContext.Keys.Any()
            ? $" Orleans sends the caller's RequestContext with each call. Check its values: {string.Join(", ", RequestContext.Keys)}."
            : "";
        return failure with { Message = $"The call to worker {_worker} cannot be made. {failure.Message}{advice}" };
    }

    /// <summary>Renews the claim, since uploading a broadcast can take longer than its lease.</summary>
    private async Task KeepSlotDuringAsync(Task starting, CancellationToken cancellationToken)
    {
        while (true)
        {
            await starting.WaitAsync(_worker.Patience.Call, CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (starting.IsCompleted)
                break;

            Task renewing = _worker.CallAsync(grain => grain.ClaimAsync(slot.Claim, TimeSpan.Zero), cancellationToken);
            await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await starting;
    }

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
        batch.Dispose();
        while (!hasRoom)
            hasRoom = await CallAsync(grain => grain.WriteAsync(_id, input: null, _worker.Patience.Poll), cancellationToken);
    }

    private async Task<Outcome> ReceiveAsync(IPartitionOutput output, CancellationToken cancellationToken)
    {
        var joiner = new PacketJoiner();
        var sequence = 0;
        for (var reading = ReadAsync(sequence, cancellationToken); ;)
        {
            var (sent, outcome, isLeaving, sourceRows) = await reading;
            var rows = sent?.Receive();
            output.ReadSoFar = () => (_worker.Name, sourceRows);
            if (isLeaving)
                _worker.IsLeaving = true;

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
        RequestContext.Clear();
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
