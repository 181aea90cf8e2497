using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>Small closures of other shapes and values, so that nothing is tuned to one. Each round trip takes the next of many.</summary>
internal static class ClosureShapes
{
    private const int Samples = 1024;

    [Benchmark]
    public static IAsyncEnumerable<Figure> WideIntegers(Timing timing) => CompareAsync(
        "A small closure with negative and large integers",
        random => new ScoreArguments(
            -random.Next(), $"model-{random.Next()}", random.NextDouble(), [.. Enumerable.Range(0, 8).Select(_ => AnyWidth(random))]),
        arguments => new Tasks.ScoreClosure(arguments.Seed, arguments.Model, arguments.Rate, arguments.Weights),
        timing);

    [Benchmark]
    public static IAsyncEnumerable<Figure> Record(Timing timing) => CompareAsync(
        "A closure with a nested record, a list, an id and non-ASCII text",
        random => new NotifyArguments(new Guid(random.GetItems<byte>([1, 20, 200], 16)), Order.Sample(random), random.Next(2) == 0),
        arguments => new Tasks.NotifyClosure(arguments.Id, arguments.Order, arguments.IsUrgent),
        timing);

    private static int AnyWidth(Random random) => random.Next(int.MinValue, int.MaxValue) >> random.Next(32);

    private static async IAsyncEnumerable<Figure> CompareAsync<TArguments, TClosure>(
        string name, Func<Random, TArguments> sample, Func<TArguments, TClosure> closureOf, Timing timing)
        where TClosure : ITaskClosure<TClosure>
    {
        var random = new Random(1);
        var arguments = Enumerable.Range(0, Samples).Select(_ => sample(random)).ToArray();
        var closures = arguments.Select(closureOf).ToArray();
        var next = 0u;
        var ours = Work.Sync(() => SafeTaskSerializer.Deserialize<TClosure>(SafeTaskSerializer.Serialize(closures[next++ % Samples])));
        var peer = Work.Sync(() =>
            MessagePackSerializer.Deserialize<TArguments>(MessagePackSerializer.Serialize(arguments[next++ % Samples])));
        var ratio = await timing.RatioAsync(ours, peer);
        yield return Figure.Ratio($"{name}, to bytes and back", "`MessagePackSerializer`", ratio, target: 0.6);
    }
}
