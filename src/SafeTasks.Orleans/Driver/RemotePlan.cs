using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>A plan on one worker. Its closures and broadcasts cross before the first attempt there.</summary>
internal sealed class RemotePlan : IDisposable
{
    private const int MaxInlineBytes = 16 * 1024;

    private readonly SemaphoreSlim _preparing = new(1);
    private readonly (byte[] Bytes, string? Hash)[] _parts;
    private readonly PlanMessage _message;
    private int _preparations;

    public RemotePlan(TaskPlan plan, WorkerFilter filter, RemoteWorker worker)
    {
        (Plan, Worker) = (plan, worker);
        _parts =
        [
            .. plan.Stages.Select(stage => (stage.Closure!.Bytes, (string?)null)),
            .. plan.Broadcasts.Select(broadcast => (broadcast.Bytes, broadcast.Hash)),
        ];
        _message = new PlanMessage(
            Guid.NewGuid(),
            worker.Patience.Worker,
            [.. plan.Stages.Select(stage => new StageMessage((int)stage.Operator, filter.ReferenceTo(stage.Task), stage.Seed, stage.Limit))],
            Describe(plan.Input),
            Describe(plan.Output),
            [.. _parts.Select(part => new PartMessage(part.Bytes.Length, IsInline(part) ? part.Bytes : null, part.Hash))]);

        FormatMessage? Describe(RowFormat? format) => format is null ? null : new(filter.ReferenceTo(format.Task), (int)format.Role);
    }

    public TaskPlan Plan { get; }

    public RemoteWorker Worker { get; }

    public Guid Id => _message.Id;

    /// <summary>Starts an attempt. The plan is sent first, and again if it lapsed while the driver had nothing to run.</summary>
    public async Task StartAsync(AttemptMessage attempt, CancellationToken cancellationToken)
    {
        for (var (stale, tries) = (0, 0); tries < 2; tries++)
        {
            stale = await PrepareAsync(stale, cancellationToken);
            if ((await Worker.CallAsync(grain => grain.StartAsync(attempt), cancellationToken)).Status == ReplyStatus.Done)
                return;
        }

        throw new WorkerLostException($"Worker {Worker} dropped the job before an attempt could start.");
    }

    /// <summary>Lets the worker free the plan now. If the call is lost, the plan's lease sees to it.</summary>
    public void Dispose()
    {
        Worker.TryCallAsync(grain => grain.ClosePlanAsync(Id), CancellationToken.None).Ignore();
        _preparing.Dispose();
    }

    private static bool IsInline((byte[] Bytes, string? Hash) part) => part is { Hash: null, Bytes.Length: <= MaxInlineBytes };

    private async Task<int> PrepareAsync(int stale, CancellationToken cancellationToken)
    {
        await _preparing.WaitAsync(cancellationToken);
        try
        {
            if (_preparations == stale)
            {
                await (_parts.All(IsInline) ? SendAsync(cancellationToken) : SendInTurnAsync(cancellationToken));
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
        var receipt = (await Worker.CallAsync(grain => grain.PrepareAsync(_message), cancellationToken)).Value!;
        if (receipt.Refusal is { } refusal)
            throw new SafeTaskSerializationException(refusal.TaskId, refusal.Path, refusal.Message);

        Telemetry.CountBytesSent(_parts.Where(IsInline).Sum(part => part.Bytes.Length), "closure");
        foreach (var index in receipt.MissingParts)
        {
            var (bytes, hash) = _parts[index];
            for (var offset = 0; offset < bytes.Length;)
            {
                var piece = bytes.AsSpan(offset, Math.Min(PacketBatch.MaxBytes, bytes.Length - offset)).ToArray();
                if (!(await Worker.CallAsync(grain => grain.UploadAsync(Id, index, offset, piece), cancellationToken)).Value)
                    throw new WorkerLostException($"Worker {Worker} dropped the job during an upload.");

                Telemetry.CountBytesSent(piece.Length, hash is null ? "closure" : "broadcast");
                offset += piece.Length;
            }
        }
    }
}
