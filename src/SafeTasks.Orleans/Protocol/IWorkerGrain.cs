namespace SafeTasks.Cluster;

/// <summary>
/// The way in to one silo's worker. The key starts with that silo's address, and the grain holds no state, so a driver can
/// change to a new key, and so to another gateway, at any time. Every call may be repeated, and none waits for long.
/// </summary>
[Alias(Release.Protocol)]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Replaces the application's <c>ResponseTimeout</c>, which may be shorter than a poll. The driver gives up sooner.</summary>
    private const string Timeout = "00:00:30";

    /// <summary>Shows that this key leads to the right silo, through a gateway that understands these calls.</summary>
    [Alias("Ping"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> PingAsync();

    /// <summary>What this silo knows of the cluster, without a look at the membership store.</summary>
    [Alias("GetMembers"), ResponseTimeout(Timeout)]
    Task<Reply<Members>> GetMembersAsync();

    /// <summary>Null if the silo is not a worker.</summary>
    [Alias("Describe"), ResponseTimeout(Timeout)]
    Task<Reply<WorkerDescription?>> DescribeAsync();

    /// <summary>Asks for a slot. A claim keeps its place in the queue, or its slot, for as long as it is repeated.</summary>
    [Alias("Claim"), ResponseTimeout(Timeout)]
    Task<Reply<ClaimState>> ClaimAsync(ClaimMessage claim, TimeSpan wait);

    /// <summary>Makes a plan known, and says which of its parts must be uploaded before an attempt can start.</summary>
    [Alias("Prepare"), ResponseTimeout(Timeout)]
    Task<Reply<PlanReceipt>> PrepareAsync(PlanOffer plan);

    [Alias("Upload"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> UploadAsync(Guid plan, int part, int offset, [Immutable] ReadOnlyMemory<byte>[] pieces);

    /// <summary>Starts an attempt in the slot that was granted to the claim with its id.</summary>
    [Alias("Start"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> StartAsync(AttemptStart attempt);

    /// <summary>Gives an attempt input, if any, and says whether it has room for more.</summary>
    [Alias("Write"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> WriteAsync(Guid attempt, PacketBatch? input, TimeSpan wait);

    /// <summary>Takes an attempt's output. This is also what keeps the attempt alive.</summary>
    [Alias("Read"), ResponseTimeout(Timeout)]
    Task<Reply<AttemptOutput>> ReadAsync(Guid attempt, int sequence, TimeSpan wait);

    /// <summary>Withdraws a claim or cancels its attempt, and says whether that has ended and disposed its resources.</summary>
    [Alias("CloseAttempt"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> CloseAttemptAsync(Guid attempt, TimeSpan wait);

    [Alias("ClosePlan"), ResponseTimeout(Timeout)]
    Task<Reply<bool>> ClosePlanAsync(Guid plan);
}
