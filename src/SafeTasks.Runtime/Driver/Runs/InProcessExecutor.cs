namespace SafeTasks.Engine;

/// <summary>Runs a plan's attempts in this process.</summary>
internal sealed class InProcessExecutor : IPlanExecutor, IAttemptSlot
{
    private readonly WorkerHost _host;
    private readonly SemaphoreSlim _slots;
    private readonly TaskPlan _plan;
    private readonly bool _throughBytes;
    private readonly BroadcastCache.Lease _broadcasts;

    public InProcessExecutor(WorkerHost host, SemaphoreSlim slots, TaskPlan plan, bool throughBytes)
    {
        (_host, _slots, _plan, _throughBytes) = (host, slots, plan, throughBytes);
        ForgetChangedBroadcasts();
        _broadcasts = host.Broadcasts.NewLease();
        foreach (var broadcast in plan.Broadcasts)
            _broadcasts.Add(broadcast);
    }

    public bool ChecksBroadcasts { get; init; }

    public int Slots => _host.Parallelism;

    public bool SharesRows => !_throughBytes;

    public async ValueTask<IAttemptSlot> ReserveAsync(IAttemptSlot? failedOn, CancellationToken cancellationToken)
    {
        await _slots.WaitAsync(cancellationToken);
        return this;
    }

    public async Task<AttemptResult> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken token)
    {
        try
        {
            if (_plan.Stages.Count == 0)
            {
                await (_plan.ReturnsRows ? output.AddRowsAsync(new RowPump(input.Open())) : default);
                return new AttemptResult(_host.Name, input.Count, new Dictionary<string, long>(), Failure: null);
            }

            var request = new AttemptRequest(id, _plan.Stages, Open(input), _plan.ReturnsRows ? rows => DrainAsync(rows, output) : null);
            output.ReadSoFar = () => (_host.Name, request.Source.Count);
            var result = await request.RunOnAsync(_host, _broadcasts, token);
            return ChecksBroadcasts && FindChangedBroadcast() is { } failure ? result with { Failure = failure } : result;
        }
        finally
        {
            _slots.Release();
        }
    }

    public ValueTask DisposeAsync()
    {
        _broadcasts.Dispose();
        return default;
    }

    private RowReader Open(InputPartition input)
    {
        if (!_throughBytes || _plan.Input is not { } format)
            return input.Open();

        var packets = new PacketEncoder(input.Open(), format);
        return new PacketRows(NextAsync, format);

        async ValueTask<Packet?> NextAsync()
        {
            var packet = await packets.NextAsync();
            Telemetry.CountBytesSent(packet?.Length ?? 0, "rows");
            return packet;
        }
    }

    private async ValueTask DrainAsync(RowPump rows, IPartitionOutput output)
    {
        if (!_throughBytes || _plan.Output is not { } format)
        {
            await output.AddRowsAsync(rows);
            return;
        }

        var packets = new PacketEncoder(rows, format);
        while (await packets.NextAsync() is { } packet)
        {
            Telemetry.CountBytesReceived(packet.Length);
            output.AddPacket(packet);
        }
    }

    /// <summary>An earlier job may have returned part of a broadcast as a row, by reference, to a caller who then changed it.</summary>
    private void ForgetChangedBroadcasts()
    {
        using var cached = _host.Broadcasts.NewLease();
        foreach (var broadcast in _plan.Broadcasts.Where(broadcast => cached.TryAdd(broadcast.Hash) && HasChanged(cached, broadcast.Hash)))
            _host.Broadcasts.Forget(broadcast.Hash);
    }

    private TaskFailure? FindChangedBroadcast()
    {
        foreach (var stage in _plan.Stages)
        {
            foreach (var broadcast in stage.Closure!.Broadcasts.Where(broadcast => HasChanged(_broadcasts, broadcast.Hash)))
            {
                _host.Broadcasts.Forget(broadcast.Hash);
                var error = new InvalidOperationException(
                    "A broadcast that the task captures was changed. All tasks on a worker share it, so copy it before changing it.");
                return TaskFailure.From(stage.Task.Id, rowIndex: null, error) with { Kind = FailureKind.Permanent };
            }
        }

        return null;
    }

    private bool HasChanged(BroadcastCache.Lease lease, string hash)
    {
        try
        {
            return lease.Get(hash).HasChanged(_host.Serializer);
        }
        catch (Exception exception) when (exception is InvalidOperationException or SafeTaskSerializationException)
        {
            // It could be written before, so it has changed, or is being changed right now.
            return true;
        }
    }
}
