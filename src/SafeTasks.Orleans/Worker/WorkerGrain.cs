using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace SafeTasks.Cluster;

/// <remarks>
/// It is placed by a hint, and checks where it landed. A placement director of its own would have to be registered on every
/// gateway, including the silos of the cluster that know nothing of SafeTasks.
/// </remarks>
[GrainType(TypeName), Reentrant, RandomPlacement, Immovable]
internal sealed class WorkerGrain(ILocalSiloDetails silo, IServiceProvider services) : Grain, IWorkerGrain
{
    private const string TypeName = "safetasks-worker";

    private readonly SiloWorker? _worker = services.GetService<SiloWorker>();
    private bool? _isInPlace;

    /// <summary>A whole id, so that a client need not have heard yet of a silo with this class.</summary>
    public static GrainId NewId(SiloAddress silo) => GrainId.Create(TypeName, $"{silo.ToParsableString()}/{Guid.NewGuid():N}");

    public Task<Reply<WorkerDescription?>> DescribeAsync() =>
        IsInPlace() ? Task.FromResult<Reply<WorkerDescription?>>(_worker?.Describe()) : Misplaced<WorkerDescription?>();

    public Task<Reply<PlanReceipt>> PrepareAsync(PlanMessage plan) => Forward(worker => worker.Prepare(plan));

    public Task<Reply<bool>> UploadAsync(Guid plan, int part, int offset, byte[] bytes) =>
        Forward(worker => worker.FindPlan(plan)?.Upload(part, offset, bytes) == true ? true : Reply<bool>.NotOpen);

    public Task<Reply<bool>> StartAsync(AttemptMessage attempt) => Forward(worker => worker.Start(attempt) ? true : Reply<bool>.NotOpen);

    public Task<Reply<bool>> WriteAsync(Guid attempt, PacketBatch? input, TimeSpan wait) =>
        Forward(attempt, open => open.WriteAsync(input, wait));

    public Task<Reply<AttemptOutput>> ReadAsync(Guid attempt, int sequence, TimeSpan wait) =>
        Forward(attempt, open => open.ReadAsync(sequence, wait));

    public Task<Reply<bool>> CloseAttemptAsync(Guid attempt, TimeSpan wait) => Forward(attempt, open => open.CloseAsync(wait));

    public Task<Reply<bool>> ClosePlanAsync(Guid plan) => Forward<bool>(worker =>
    {
        worker.FindPlan(plan)?.Lease.End();
        return true;
    });

    private static Task<Reply<T>> Misplaced<T>() => Task.FromResult(new Reply<T>(ReplyStatus.Misplaced));

    private bool IsInPlace()
    {
        _isInPlace ??= this.GetPrimaryKeyString().StartsWith($"{silo.SiloAddress.ToParsableString()}/", StringComparison.Ordinal);
        if (_isInPlace == false)
            DeactivateOnIdle();

        return _isInPlace.Value;
    }

    private Task<Reply<T>> Forward<T>(Func<SiloWorker, Reply<T>> call) =>
        IsInPlace() && _worker is not null ? Task.FromResult(call(_worker)) : Misplaced<T>();

    private async Task<Reply<T>> Forward<T>(Guid attempt, Func<OpenAttempt, Task<T>> call) =>
        !IsInPlace() || _worker is null ? await Misplaced<T>()
        : _worker.FindAttempt(attempt) is { } open ? await call(open)
        : Reply<T>.NotOpen;
}
