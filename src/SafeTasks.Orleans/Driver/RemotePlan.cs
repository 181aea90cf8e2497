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
        Plan = plan;
        Worker = worker;
        _parts =
        [
            .. plan.Stages.Select(stage => (stage.Closure!.Bytes, (string?)null)),
            .. plan.Broadcasts.Select(broadcast => (broadcast.Bytes, broadcast.Hash)),
        ];
        _message = new PlanMessage(
            Guid.NewGuid(),
            worker.Patience.Worker,
            [.. plan.Stages.Select(DescribeStage)],
            Describe(plan.Input),
            Describe(plan.Output),
            [.. _parts.Select(part => new PartMessage(part.Bytes.Length, IsInline(part) ? part.Bytes : null, part.Hash))]);

        StageMessage DescribeStage(PlanStage stage) => new(
            (int)stage.Operator,
            filter.ReferenceTo(stage.Task),
            stage.Seed,
            stage.Limit,
            [.. stage.Skips.Select(rule => new SkipMessage(rule.Id, rule.ExceptionType, rule.Max))]);

        FormatMessage? Describe(RowFormat? format) => format is null ? null : new(filter.ReferenceTo(format.Task), (int)format.Role);
    }

    public TaskPlan Plan { get; }

    public RemoteWorker Worker { get; }

    public Guid Id => _message.Id;

    /// <summary>Starts an attempt. The plan is sent first, and again if it lapsed while the driver had nothing to run.</summary>
    public async Task StartAsync(AttemptMessage attempt, CancellationToken cancellationToken)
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

    private static bool IsInline((byte[] Bytes, string? Hash) part) => part is { Hash: null, Bytes.Length: <= MaxInlineBytes };

    /// <summary>Pieces small enough to stay off the worker's large object heap, where they would pile up.</summary>
    private static ReadOnlyMemory<byte>[] Cut(ReadOnlyMemory<byte> bytes)
    {
        List<ReadOnlyMemory<byte>> pieces = [];
        for (var rest = bytes; !rest.IsEmpty; rest = rest[pieces[^1].Length..])
            pieces.Add(rest[..Math.Min(rest.Length, PacketEncoder.TargetBytes)]);

        return [.. pieces];
    }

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
                var batch = bytes.AsMemory(offset, Math.Min(PacketBatch.MaxBytes, bytes.Length - offset));
                if (!(await Worker.CallAsync(grain => grain.UploadAsync(Id, index, offset, Cut(batch)), cancellationToken)).Value)
                    throw new WorkerLostException($"Worker {Worker} dropped the job during an upload.");

                Telemetry.CountBytesSent(batch.Length, hash is null ? "closure" : "broadcast");
                offset += batch.Length;
            }
        }
    }
}
