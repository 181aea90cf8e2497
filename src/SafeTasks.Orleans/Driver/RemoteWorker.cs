using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>One silo, as a driver sees it.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "They hold no timer or handle.")]
internal sealed class RemoteWorker(SiloAddress silo, Route route, Overload overload, Patience patience)
{
    /// <summary>A call that is refused this often, each time on a route that has just worked, will never get through.</summary>
    private const int MaxRefusals = 3;

    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ReleaseCheckAfter = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxDescribePause = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource _left = new();
    private readonly long _firstSeen = Stopwatch.GetTimestamp();
    private TimeSpan _nextDescribe;

    public SiloAddress Silo => silo;

    public Patience Patience => patience;

    /// <summary>Null until the silo has said that it is a worker.</summary>
    public WorkerDescription? Description { get; private set; }

    /// <summary>The latest request for the silo's description. It never throws.</summary>
    public Task Describing { get; private set; } = Task.CompletedTask;

    /// <summary>Whether the silo has said what it is, and has not fallen silent since.</summary>
    public bool HasAnswered { get; private set; }

    /// <summary>Why the silo last failed to describe itself, if it did.</summary>
    public Exception? DescribeError { get; private set; }

    /// <summary>Says which release the silo runs, if it is not one that this driver can work with.</summary>
    public string? OtherRelease { get; private set; }

    /// <summary>Whether the silo has said that it is shutting down.</summary>
    public bool IsLeaving { get; set; }

    /// <summary>Whether the silo last said that all its slots are held by tasks that do not stop.</summary>
    public bool IsStuck { get; set; }

    /// <summary>Makes jobs take turns at uploading, so that a broadcast that they share crosses once.</summary>
    public SemaphoreSlim UploadTurn { get; } = new(1);

    public string Name => Description?.Name ?? silo.Endpoint.ToString();

    public override string ToString() => Description is null ? Name : $"{Name} ({silo.Endpoint})";

    /// <summary>Abandons every call, which would otherwise hang until its timeout.</summary>
    public void Leave() => _left.CancelAsync().Ignore();

    /// <summary>Starts asking for the silo's description, unless that is known or on its way.</summary>
    public void DescribeIfNeeded()
    {
        if (!HasAnswered && Describing.IsCompleted && Stopwatch.GetElapsedTime(_firstSeen) >= _nextDescribe)
            Describing = DescribeAsync();
    }

    /// <summary>Calls until the silo answers.</summary>
    /// <exception cref="WorkerLostException">It is leaving the cluster or has left, or did not answer in time.</exception>
    /// <exception cref="PermanentFailureException">The call cannot be made, or is not allowed.</exception>
    /// <exception cref="SafeTaskNoWorkerException">Every gateway has been shedding load for too long.</exception>
    public async Task<Reply<T>> CallAsync<T>(Func<IWorkerGrain, Task<Reply<T>>> call, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _left.Token);
        var started = Stopwatch.GetTimestamp();
        var silentSince = started;
        for (var refusals = 0; ;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (_left.IsCancellationRequested)
                throw WentDown("left the cluster.");

            var result = await route.TryCallAsync(call, stop.Token);
            if (result.Reply is { Status: ReplyStatus.Leaving })
            {
                IsLeaving = true;
                throw new WorkerLostException($"Worker {this} is shutting down.");
            }

            if (result.Reply is { } reply)
                return reply;

            refusals = result is { HadRoute: true, IsRefusal: true } ? refusals + 1 : 0;
            if (refusals == MaxRefusals)
                throw new PermanentFailureException(result.Error!);

            if (result.IsShed && await overload.CutsOffDriverAsync(started, stop.Token))
                silentSince = Stopwatch.GetTimestamp();

            if (Stopwatch.GetElapsedTime(silentSince) >= patience.Worker)
                throw WentDown($"did not answer for {patience.Worker.TotalSeconds:0.#} s. {result.Error!.Message}");

            if (refusals == 0)
                await Task.Delay(RetryPause, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Frees something on the silo in the background. If the call never arrives, the thing's lease sees to it.</summary>
    public void Release(Func<IWorkerGrain, Task<Reply<bool>>> call) => Task.Run(() =>
    {
        RequestContext.Clear();
        return CallAsync(call, CancellationToken.None);
    }).Ignore();

    private WorkerLostException WentDown(string how)
    {
        HasAnswered = false;
        return new WorkerLostException($"Worker {this} {how}") { WentDown = true };
    }

    private async Task DescribeAsync()
    {
        var describing = route.TryCallAsync(grain => grain.DescribeAsync(), _left.Token);

        // A silo of another release may refuse a call that it does not know, or never answer it.
        await Task.WhenAny(describing, Task.Delay(ReleaseCheckAfter));
        if (Description is null && (!describing.IsCompleted || (await describing).Reply is null))
            OtherRelease = await route.FindOtherReleaseAsync();

        if (OtherRelease is not null)
        {
            HasAnswered = true;
            return;
        }

        var result = await describing;
        DescribeError = result.Error;
        if (result.Reply is { } reply)
        {
            IsLeaving |= reply.Status == ReplyStatus.Leaving;
            Description = reply.Value ?? Description;
            HasAnswered = true;
        }
        else if (Description is null && result.Error is not (TimeoutException or GatewayTooBusyException))
        {
            // Most likely it has no SafeTasks at all.
            var age = Stopwatch.GetElapsedTime(_firstSeen);
            _nextDescribe = age + (age / 2 < MaxDescribePause ? age / 2 : MaxDescribePause);
        }
    }
}
