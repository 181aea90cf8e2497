using System.Diagnostics;
using System.Runtime;

namespace SafeTasks.Benchmarks.Harness;

/// <summary>
/// Compares two pieces of work in alternating rounds. A machine's speed drifts over seconds, but it is much the same for two
/// neighbouring turns, so the median of the rounds' ratios repeats where a ratio of two separate runs does not.
/// </summary>
internal sealed class Timing(bool isShort, bool countsCpu)
{
    private const int MinRounds = 5;

    // Long enough to include its share of garbage collections.
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(60);

    // The runtime waits 100 ms between one tier and the next, so a shorter pause in compiling does not mean that it has finished.
    private static readonly TimeSpan JitPause = TimeSpan.FromMilliseconds(500);

    /// <summary>Whether a quick look is wanted, for which a benchmark may shrink its input.</summary>
    public bool IsShort => isShort;

    private TimeSpan MaxWarmUp => TimeSpan.FromSeconds(isShort ? 2 : 4);

    private TimeSpan Budget => TimeSpan.FromSeconds(isShort ? 1.5 : 4);

    private TimeSpan Now => countsCpu ? Environment.CpuUsage.TotalTime : Stopwatch.GetElapsedTime(0);

    /// <summary>Warms both up, and returns our time divided by the peer's.</summary>
    public async Task<double> RatioAsync(Work ours, Work peer)
    {
        var (ourCount, ourTurn) = await WarmUpAsync(ours);
        var (peerCount, peerTurn) = await WarmUpAsync(peer);
        var rounds = Math.Max(MinRounds, (int)(Budget / (ourTurn + peerTurn)));
        return await RatioAsync(() => SecondsForUnitAsync(ours, ourCount), () => SecondsForUnitAsync(peer, peerCount), rounds);
    }

    /// <summary>For work that warms itself up, or must not be warm: each function does it once and returns the seconds it took.</summary>
    public static async Task<double> RatioAsync(Func<Task<double>> ours, Func<Task<double>> peer, int rounds)
    {
        var ourTimes = new double[rounds];
        var peerTimes = new double[rounds];
        for (var round = 0; round < rounds; round++)
        {
            // Each goes first in every other round, so that neither always inherits the other's caches.
            if (round % 2 == 0)
                ourTimes[round] = await ours();

            peerTimes[round] = await peer();
            if (round % 2 == 1)
                ourTimes[round] = await ours();
        }

        var ratios = ourTimes.Zip(peerTimes, (a, b) => a / b).Order().ToList();
        Console.Error.WriteLine(
            $"  {InWords(Median(ourTimes))} against {InWords(Median(peerTimes))}, in {rounds} rounds. " +
            $"The middle half of their ratios is {ratios[rounds / 4]:G3} to {ratios[^((rounds / 4) + 1)]:G3}.");
        return Median(ratios);
    }

    /// <summary>Does the work <paramref name="count"/> times, starting without garbage that is not its own.</summary>
    public async Task<double> SecondsForUnitAsync(Work work, long count = 1)
    {
        GC.Collect();
        return (await TimeAsync(work, count)).TotalSeconds / (count * work.Units);
    }

    /// <summary>For a step that reports how long a part of it took. Processor time is taken to be spread evenly over it.</summary>
    public TimeSpan Count(Func<TimeSpan> step)
    {
        var start = Now;
        var elapsed = Stopwatch.StartNew();
        var part = step();
        return part * ((Now - start) / elapsed.Elapsed);
    }

    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
    }

    private static string InWords(double seconds) => seconds switch
    {
        < 1e-6 => $"{seconds * 1e9:F1} ns",
        < 1e-3 => $"{seconds * 1e6:F1} µs",
        < 1 => $"{seconds * 1e3:F1} ms",
        _ => $"{seconds:F2} s",
    };

    /// <summary>Lets the JIT reach its last tier, and finds how many times the work fits in a turn.</summary>
    private async Task<(long Count, TimeSpan Turn)> WarmUpAsync(Work work)
    {
        await work.RepeatAsync(1);
        var count = 1L;
        var start = Now;
        var lastCompiled = start;
        while (true)
        {
            var methods = JitInfo.GetCompiledMethodCount();
            var took = await TimeAsync(work, count);
            if (JitInfo.GetCompiledMethodCount() != methods)
                lastCompiled = Now;

            if (took < Turn / 2)
                count *= 2;
            else if (Now - lastCompiled >= JitPause || Now - start >= MaxWarmUp)
                return took < Turn ? (count * 2, took * 2) : (count, took);
        }
    }

    private async Task<TimeSpan> TimeAsync(Work work, long count)
    {
        var start = Now;
        await work.RepeatAsync(count);
        return Now - start;
    }
}
