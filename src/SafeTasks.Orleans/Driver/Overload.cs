using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Cluster;

/// <summary>The driver's side of <see cref="LoadShedding"/>.</summary>
internal sealed class Overload(Route anySilo, Patience patience, ILogger logger)
{
    private int _hasWarned;

    /// <summary>Whether no gateway lets a call through. If one does, a worker that stays silent has no such excuse.</summary>
    /// <param name="callStarted">When the call that was rejected was first made.</param>
    /// <param name="cancellationToken">Ends the question.</param>
    /// <exception cref="SafeTaskNoWorkerException">The call has waited too long.</exception>
    public async Task<bool> CutsOffDriverAsync(long callStarted, CancellationToken cancellationToken)
    {
        if (!(await anySilo.TryCallAsync(grain => grain.PingAsync(), cancellationToken)).IsShed)
            return false;

        var waited = Stopwatch.GetElapsedTime(callStarted);
        var limit = LoadShedding.MaxTimeouts * patience.Worker;
        if (waited >= limit)
        {
            throw new SafeTaskNoWorkerException(
                $"No worker was in reach for {limit.TotalSeconds:0.#} s, which is {LoadShedding.MaxTimeouts} times WorkerTimeout. " +
                LoadShedding.Advice);
        }

        if (waited >= patience.Worker && Interlocked.Exchange(ref _hasWarned, 1) == 0)
            logger.GatewaysShedLoad(limit.TotalSeconds);

        return true;
    }
}
