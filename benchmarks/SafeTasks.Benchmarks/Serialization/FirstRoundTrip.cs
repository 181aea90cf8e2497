using System.Diagnostics;
using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>The same round trip, once in each new process: loading, JIT compilation and any code generation.</summary>
internal static class FirstRoundTrip
{
    [Benchmark]
    public static async IAsyncEnumerable<Figure> MessagePack(Timing timing)
    {
        var rounds = timing.IsShort ? 3 : 15;
        var ratio = await Timing.RatioAsync(() => NewProcess.CallAsync(OursAsync), () => NewProcess.CallAsync(PeerAsync), rounds);
        yield return Figure.Ratio("A closure's first round trip in a new process", "`MessagePackSerializer`", ratio, target: 0.25);
    }

    private static Task<double> OursAsync() => TimeAsync(arguments => SafeTaskSerializer.Deserialize<Tasks.ScoreClosure>(
        SafeTaskSerializer.Serialize(new Tasks.ScoreClosure(arguments.Seed, arguments.Model, arguments.Rate, arguments.Weights))));

    private static Task<double> PeerAsync() =>
        TimeAsync(arguments => MessagePackSerializer.Deserialize<ScoreArguments>(MessagePackSerializer.Serialize(arguments)));

    private static Task<double> TimeAsync(Func<ScoreArguments, object> roundTrip)
    {
        var arguments = ScoreArguments.Sample();
        var start = Stopwatch.GetTimestamp();
        roundTrip(arguments);
        return Task.FromResult(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }
}
