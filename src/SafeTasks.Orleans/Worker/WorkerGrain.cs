using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace SafeTasks.Cluster;

/// <remarks>
/// It is placed by a hint, and checks where it landed. A placement director of its own would have to be registered on every
/// gateway, including the silos of the cluster that know nothing of SafeTasks.
/// </remarks>
[GrainType(TypeName), Reentrant, PreferLocalPlacement, Immovable]
internal sealed class WorkerGrain(ILocalSiloDetails silo, IClusterMembershipService membership, IServiceProvider services)
    : Grain, IWorkerGrain, IReleaseCheck
{
    public const string MismatchPrefix = "It ";

    private const string TypeName = "safetasks-worker";
    private const string AnySilo = "any";

    private readonly SiloWorker? _worker = services.GetService<SiloWorker>();
    private bool? _isInPlace;

    /// <summary>A whole id, so that a client need not have heard yet of a silo with this class.</summary>
    public static GrainId NewId(SiloAddress? silo) => GrainId.Create(TypeName, $"{silo?.ToParsableString() ?? AnySilo}/{Guid.NewGuid():N}");

    public Task<Reply<WorkerDescription?>> CheckReleaseAsync()
    {
        DeactivateOnIdle();
        return Answer(() => RequestContext.Get(Release.ProtocolKey) is Release.Protocol
            ? Reply<WorkerDescription?>.NotOpen
            : throw new NotSupportedException(MismatchPrefix + Release.DescribeMismatch(Release.Name, "another release")));
    }

    public Task<Reply<bool>> PingAsync() => Answer<bool>(() => true);

    public Task<Reply<Members>> GetMembersAsync() => Answer<Members>(() =>
    {
        var snapshot = membership.CurrentSnapshot;
        var active = snapshot.Members.Values.Where(member => member.Status == SiloStatus.Active);
        return new Members(snapshot.Version.Value, [.. active.Select(member => member.SiloAddress)]);
    });

    public Task<Reply<WorkerDescription?>> DescribeAsync() => Answer(() => _worker?.Describe() ?? new(ReplyStatus.Done));

    public Task<Reply<ClaimState>> ClaimAsync(ClaimMessage claim, TimeSpan wait) => ForwardAsync(worker => worker.ClaimAsync(claim, wait));

    public Task<Reply<PlanReceipt>> PrepareAsync(PlanOffer plan) => Forward(worker => worker.Prepare(plan));

    public Task<Reply<bool>> UploadAsync(Guid plan, int part, int offset, ReadOnlyMemory<byte>[] pieces) =>
        Forward(worker => worker.Upload(plan, part, offset, pieces));

    public Task<Reply<bool>> StartAsync(AttemptStart attempt) => Forward(worker => worker.Start(attempt));

    public Task<Reply<bool>> WriteAsync(Guid attempt, PacketBatch? input, TimeSpan wait) =>
        ForwardAsync(worker => worker.WriteAsync(attempt, input, wait));

    public Task<Reply<AttemptOutput>> ReadAsync(Guid attempt, int sequence, TimeSpan wait) =>
        ForwardAsync(worker => worker.ReadAsync(attempt, sequence, wait));

    public Task<Reply<bool>> CloseAttemptAsync(Guid attempt, TimeSpan wait) =>
        ForwardAsync<bool>(async worker => await worker.CloseAttemptAsync(attempt, wait));

    public Task<Reply<bool>> ClosePlanAsync(Guid plan) => Forward<bool>(worker =>
    {
        worker.FindPlan(plan)?.Lease.End();
        return true;
    });

    private static Task<Reply<T>> Misplaced<T>() => Task.FromResult(new Reply<T>(ReplyStatus.Misplaced));

    private bool IsInPlace()
    {
        _isInPlace ??= IsMeantFor(silo.SiloAddress.ToParsableString()) || IsMeantFor(AnySilo);
        if (_isInPlace == false)
            DeactivateOnIdle();

        return _isInPlace.Value;
    }

    private bool IsMeantFor(string place) => this.GetPrimaryKeyString().StartsWith($"{place}/", StringComparison.Ordinal);

    private Task<Reply<T>> Answer<T>(Func<Reply<T>> call) => IsInPlace() ? Task.FromResult(call()) : Misplaced<T>();

    private Task<Reply<T>> Forward<T>(Func<SiloWorker, Reply<T>> call) => ForwardAsync(worker => Task.FromResult(call(worker)));

    private Task<Reply<T>> ForwardAsync<T>(Func<SiloWorker, Task<Reply<T>>> call) =>
        IsInPlace() && _worker is not null ? call(_worker) : Misplaced<T>();
}
