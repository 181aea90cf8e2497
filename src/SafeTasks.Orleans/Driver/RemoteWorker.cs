using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Orleans.Runtime.Placement;

namespace SafeTasks.Cluster;

/// <summary>How long a driver waits, all derived from <see cref="OrleansEngineOptions.WorkerTimeout"/>.</summary>
internal sealed record Patience(TimeSpan Worker)
{
    /// <summary>For one call, after which it is made again by another route.</summary>
    public TimeSpan Call { get; } = TimeSpan.FromSeconds(Math.Min(Worker.TotalSeconds / 5, 20));

    /// <summary>How long a worker holds a call before saying that there is nothing new.</summary>
    public TimeSpan Poll => TimeSpan.FromSeconds(Math.Min(Call.TotalSeconds / 3, 2));
}

[SuppressMessage("Design", "CA1064:Exceptions should be public", Justification = "It becomes a failure before it leaves the engine.")]
internal sealed class WorkerLostException(string reason) : Exception(reason);

/// <summary>One silo, as a driver sees it.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "They hold no timer or handle.")]
internal sealed class RemoteWorker(SiloAddress silo, IGrainFactory grains, Patience patience)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan MaxDescribePause = TimeSpan.FromSeconds(30);

    private readonly CancellationTokenSource _left = new();
    private readonly long _firstSeen = Stopwatch.GetTimestamp();
    private TimeSpan _nextDescribe;
    private IWorkerGrain? _grain;

    public SiloAddress Silo => silo;

    public Patience Patience => patience;

    /// <summary>Null until the silo has said that it is a worker.</summary>
    public WorkerDescription? Description { get; private set; }

    /// <summary>Whether the silo has described itself, and has not lost an attempt since.</summary>
    public bool HasAnswered { get; private set; }

    /// <summary>Why the silo last failed to describe itself, if it did.</summary>
    public Exception? DescribeError { get; private set; }

    /// <summary>The attempts that this driver has running here. The pool's lock guards it.</summary>
    public int Busy { get; set; }

    /// <summary>Makes jobs take turns at uploading, so that a broadcast that they share crosses once.</summary>
    public SemaphoreSlim UploadTurn { get; } = new(1);

    public string Name => Description?.Name ?? silo.Endpoint.ToString();

    public override string ToString() => Description is null ? Name : $"{Name} ({silo.Endpoint})";

    /// <summary>Abandons every call, which would otherwise hang until its timeout.</summary>
    public void Leave() => _left.CancelAsync().Ignore();

    /// <summary>Gives the worker no more attempts until it answers again.</summary>
    public void Doubt() => HasAnswered = false;

    public async Task DescribeIfNeededAsync()
    {
        var age = Stopwatch.GetElapsedTime(_firstSeen);
        if (HasAnswered || age < _nextDescribe)
            return;

        // A gateway that lacks this assembly refuses at once, and the next try takes another.
        Reply<WorkerDescription?>? reply = null;
        for (var tries = 0; reply is null && tries < 3 && (tries == 0 || DescribeError is not TimeoutException); tries++)
            (reply, DescribeError) = await TryCallAsync(grain => grain.DescribeAsync(), _left.Token);

        if (reply?.Status == ReplyStatus.Done)
            (Description, HasAnswered) = (reply.Value, true);
        else if (reply is not null && Description is null)
            _nextDescribe = age + (age / 2 < MaxDescribePause ? age / 2 : MaxDescribePause); // Most likely it has no SafeTasks at all.
    }

    /// <summary>Calls until the silo answers.</summary>
    /// <exception cref="WorkerLostException">It left the cluster, or did not answer in time.</exception>
    public async Task<Reply<T>> CallAsync<T>(Func<IWorkerGrain, Task<Reply<T>>> call, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _left.Token);
        for (var started = Stopwatch.GetTimestamp(); ;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (_left.IsCancellationRequested)
                throw new WorkerLostException($"Worker {this} left the cluster.");

            var (reply, error) = await TryCallAsync(call, stop.Token);
            if (reply is { Status: not ReplyStatus.Misplaced })
                return reply;

            if (Stopwatch.GetElapsedTime(started) >= patience.Worker)
                throw new WorkerLostException($"Worker {this} did not answer for {patience.Worker.TotalSeconds:0.#} s. {error?.Message}");

            await Task.Delay(RetryPause, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Calls once, and never throws.</summary>
    public async Task<(Reply<T>? Reply, Exception? Error)> TryCallAsync<T>(
        Func<IWorkerGrain, Task<Reply<T>>> call, CancellationToken cancellationToken)
    {
        var grain = _grain;
        try
        {
            _grain = grain ??= grains.GetGrain<IWorkerGrain>(WorkerGrain.NewId(silo));
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            var pending = call(grain);
            pending.Ignore();
            var reply = await pending.WaitAsync(patience.Call, cancellationToken);
            if (reply.Status == ReplyStatus.Misplaced)
                ChangeRoute(grain);

            return (reply, null);
        }
        catch (Exception error)
        {
            if (!cancellationToken.IsCancellationRequested)
                ChangeRoute(grain);

            return (null, error);
        }
    }

    // A grain's key decides its gateway and its directory silo, and either of those may be the one that is down.
    private void ChangeRoute(IWorkerGrain? failed) => Interlocked.CompareExchange(ref _grain, null, failed);
}
