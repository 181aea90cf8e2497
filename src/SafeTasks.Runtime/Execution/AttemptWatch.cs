using System.Globalization;

namespace SafeTasks.Engine;

/// <summary>Watches an attempt from outside its thread: cancels it when its time is up, and notices when it does not stop.</summary>
internal sealed class AttemptWatch(WorkerHost host, AttemptRequest request)
{
    /// <summary>How long a cancelled attempt has to stop before it counts as stuck.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly long _started = TimeProvider.System.GetTimestamp();
    private readonly string _taskId = request.Stages[0].Task.Id;
    private volatile bool _isTimedOut;

    public async Task<AttemptResult> RunAsync(Func<CancellationTokenSource, Task<AttemptResult>> attempt, CancellationToken token)
    {
        using var use = host.KeepAlive();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token, host.Stopping);
        var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        var running = host.Threads.RunAsync(() => RunInSpanAsync(attempt, cancellation));
        if (!await EndsAsync(running, TimeLeft(), stop.Token))
        {
            _isTimedOut = !stop.IsCancellationRequested;
            _ = cancellation.CancelAsync();
            if (!await EndsAsync(running, Grace, CancellationToken.None))
            {
                var stuck = FollowStuckAsync(running);
                if (host.AbandonsStuckTasks || !await EndsAsync(running, TimeLeft(), CancellationToken.None))
                    return AttemptResult.Failed(host.Name, _isTimedOut ? TimedOut() : Abandoned()) with { StillRunning = stuck };
            }
        }

        using (cancellation)
            return await running;
    }

    private static async Task<bool> EndsAsync(Task running, TimeSpan limit, CancellationToken cancellationToken)
    {
        await running.WaitAsync(limit, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return running.IsCompleted;
    }

    private TimeSpan TimeLeft() => request.Id.Timeout is { } limit
        ? TimeSpan.FromTicks(Math.Max(0, (limit - TimeProvider.System.GetElapsedTime(_started)).Ticks))
        : Timeout.InfiniteTimeSpan;

    private async Task<AttemptResult> RunInSpanAsync(
        Func<CancellationTokenSource, Task<AttemptResult>> attempt, CancellationTokenSource cancellation)
    {
        using var span = Telemetry.StartAttempt(request.Stages.Select(stage => stage.Task), request.Id, host.Name);
        AttemptResult result;
        try
        {
            cancellation.Token.ThrowIfCancellationRequested();
            result = await attempt(cancellation);
        }
        catch (OperationCanceledException) when (_isTimedOut)
        {
            result = AttemptResult.Failed(host.Name, TimedOut());
        }

        span.End(result.Failure?.ExceptionType);
        return result;
    }

    private async Task FollowStuckAsync(Task running)
    {
        host.Logger.Stuck(request.Id.Number, request.Id.Partition, _taskId, host.Name, Grace.TotalSeconds);
        Telemetry.CountStuck(_taskId);
        host.Threads.AddStuck(1);
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Threads.AddStuck(-1);
        host.Logger.NoLongerStuck(request.Id.Number, request.Id.Partition, _taskId, host.Name);
    }

    private TaskFailure Abandoned() =>
        TaskFailure.From(_taskId, null, new TimeoutException("The task did not stop when it was cancelled."));

    private TaskFailure TimedOut() => TaskFailure.From(_taskId, null, new TimeoutException(string.Create(
        CultureInfo.InvariantCulture, $"The attempt took longer than the AttemptTimeout of {request.Id.Timeout?.TotalSeconds:0.###} s.")));
}
