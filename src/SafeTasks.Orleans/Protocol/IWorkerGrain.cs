namespace SafeTasks.Cluster;

/// <summary>
/// The way in to one silo's worker. The key starts with that silo's address, and the grain holds no state, so a driver can
/// change to a new key, and so to another gateway, at any time. Every call may be repeated, and none waits for long.
/// </summary>
[Alias("SafeTasks.Worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Null if the silo is not a worker.</summary>
    [Alias("Describe")]
    Task<Reply<WorkerDescription?>> DescribeAsync();

    /// <summary>Makes a plan known, and says which of its parts must be uploaded before an attempt can start.</summary>
    [Alias("Prepare")]
    Task<Reply<PlanReceipt>> PrepareAsync(PlanMessage plan);

    [Alias("Upload")]
    Task<Reply<bool>> UploadAsync(Guid plan, int part, int offset, [Immutable] byte[] bytes);

    [Alias("Start")]
    Task<Reply<bool>> StartAsync(AttemptMessage attempt);

    /// <summary>Gives an attempt input, if any, and says whether it has room for more.</summary>
    [Alias("Write")]
    Task<Reply<bool>> WriteAsync(Guid attempt, PacketBatch? input, TimeSpan wait);

    /// <summary>Takes an attempt's output. This is also what keeps the attempt alive.</summary>
    [Alias("Read")]
    Task<Reply<AttemptOutput>> ReadAsync(Guid attempt, int sequence, TimeSpan wait);

    /// <summary>Cancels an attempt if it is running, and says whether it has ended and disposed its resources.</summary>
    [Alias("CloseAttempt")]
    Task<Reply<bool>> CloseAttemptAsync(Guid attempt, TimeSpan wait);

    [Alias("ClosePlan")]
    Task<Reply<bool>> ClosePlanAsync(Guid plan);
}
