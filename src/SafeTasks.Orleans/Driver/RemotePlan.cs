using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Cluster;

/// <summary>A plan on one worker. Its closures and broadcasts cross before the first attempt there.</summary>
internal sealed class RemotePlan : IDisposable
{
    private readonly SemaphoreSlim _preparing = new(1);
    private readonly PlanPart[] _parts;
    private readonly PlanOffer _offer;
    private int _preparations;

    public RemotePlan(TaskPlan plan, RemoteWorker worker)
    {
        Plan = plan;
        Worker = worker;
        var message = PlanMessage.Describe(plan, TaskReference.To);
        _parts = message.Parts;
        _offer = new PlanOffer(Guid.NewGuid(), worker.Patience.Worker, message.Encode());
    }

    public TaskPlan Plan { get; }

    public RemoteWorker Worker { get; }

    public Guid Id => _offer.Id;

    /// <summary>Starts an attempt. The plan is sent first, and again if it lapsed while the driver had nothing to run.</summary>
    public async Task StartAsync(AttemptStart attempt, CancellationToken cancellationToken)
    {
        for (int stale = 0, tries = 0; tries < 2; tries++)
        {
            stale = await PrepareAsync(stale, cancellationToken);
            if ((await Worker.CallAsync(grain => grain.StartAsync(attempt), cancellationToken)).Status == ReplyStatus.Done)
                return;
        }

        throw new WorkerLostException($"Worker {Worker} dropped the job before an attempt could start.");
    }

    public void Dispose()
    {
        Worker.Release(grain => grain.ClosePlanAsync(Id));
        _preparing.Dispose();
    }

    /// <summary>Pieces small enough to stay off the worker's large object heap, where they would pile up.</summary>
    private static ReadOnlyMemory<byte>[] Cut(ReadOnlyMemory<byte> bytes)
    {
        List<ReadOnlyMemory<byte>> pieces = [];
        for (var rest = bytes; !rest.IsEmpty; rest = rest[pieces[^1].Length..])
            pieces.Add(rest[..Math.Min(rest.Length, Packet.TargetBytes)]);

        return [.. pieces];
    }

    private async Task<int> PrepareAsync(int stale, CancellationToken cancellationToken)
    {
        await _preparing.WaitAsync(cancellationToken);
        try
        {
            if (_preparations == stale)
            {
                await (_parts.All(part => part.IsInline) ? SendAsync(cancellationToken) : SendInTurnAsync(cancellationToken));
                _preparations++;
            }

            return _preparations;
        }
        finally
        {
            _preparing.Release();
        }
    }

    private async Task SendInTurnAsync(CancellationToken cancellationToken)
    {
        await Worker.UploadTurn.WaitAsync(cancellationToken);
        try
        {
            await SendAsync(cancellationToken);
        }
        finally
        {
            Worker.UploadTurn.Release();
        }
    }

    private async Task SendAsync(CancellationToken cancellationToken)
    {
        var receipt = (await Worker.CallAsync(grain => grain.PrepareAsync(_offer), cancellationToken)).Value!;
        if (receipt.Refusal is not null)
        {
            var refusal = AttemptMessages.DecodeFailure(receipt.Refusal);
            throw new SafeTaskSerializationException(refusal.TaskId, refusal.Path, refusal.Message);
        }

        Telemetry.CountBytesSent(_parts.Where(part => part.IsInline).Sum(part => part.Length), "closure");
        foreach (var index in receipt.MissingParts)
        {
            var bytes = _parts[index].Bytes!;
            for (var offset = 0; offset < bytes.Length;)
            {
                var batch = bytes.AsMemory(offset, Math.Min(PacketBatch.MaxBytes, bytes.Length - offset));
                if (!(await Worker.CallAsync(grain => grain.UploadAsync(Id, index, offset, Cut(batch)), cancellationToken)).Value)
                    throw new WorkerLostException($"Worker {Worker} dropped the job during an upload.");

                Telemetry.CountBytesSent(batch.Length, _parts[index].Kind);
                offset += batch.Length;
            }
        }
    }
}
