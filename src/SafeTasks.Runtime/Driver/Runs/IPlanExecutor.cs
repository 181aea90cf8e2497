namespace SafeTasks.Engine;

/// <summary>Where the attempts of one plan run. This is all that differs between engines.</summary>
internal interface IPlanExecutor : IAsyncDisposable
{
    /// <summary>How many attempts can run at once just now.</summary>
    int Slots { get; }

    /// <summary>Whether tasks get the driver's own row objects, and not copies.</summary>
    bool SharesRows => false;

    /// <summary>Waits until a worker has room for an attempt. A retry gives the slot that failed, so that it can go elsewhere.</summary>
    ValueTask<IAttemptSlot> ReserveAsync(IAttemptSlot? failedOn, CancellationToken cancellationToken);

    /// <summary>Whether there is a worker that has not yet failed the partition that ran in a slot.</summary>
    bool HasUntriedWorker(IAttemptSlot failedOn) => false;
}

/// <summary>Room on a worker for one attempt.</summary>
internal interface IAttemptSlot
{
    /// <summary>Runs the attempt and frees the slot. A failure of the task or its worker is in the result.</summary>
    Task<AttemptResult> RunAsync(AttemptId id, InputPartition input, IPartitionOutput output, CancellationToken cancellationToken);
}

/// <summary>Takes the output of one attempt, either as rows or as packets.</summary>
internal interface IPartitionOutput
{
    /// <summary>Set by the executor: who runs the attempt, and how many rows of its files it has read by now.</summary>
    Func<(string Worker, long Rows)>? ReadSoFar { get; set; }

    ValueTask AddRowsAsync(RowPump rows);

    /// <summary>Takes over the packet.</summary>
    void AddPacket(Packet packet);
}
