using System.Text.Json.Serialization;
using MemoryPack;
using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>The closure of <see cref="Tasks.Score"/>, as the other serializers need it declared.</summary>
[MessagePackObject]
[MemoryPackable]
public sealed partial record ScoreArguments(
    [property: Key(0)] int Seed, [property: Key(1)] string Model, [property: Key(2)] double Rate, [property: Key(3)] int[] Weights)
{
    public static ScoreArguments Sample() => new(42, "fraud-detection-v3.21", 0.075, [3, 14, 159, 2653, 58, 9, 79, 323]);
}

[MessagePackObject]
public sealed record Sale(
    [property: Key(0)] long Id,
    [property: Key(1)] string Customer,
    [property: Key(2)] int Quantity,
    [property: Key(3)] double Price,
    [property: Key(4)] DateTime At)
{
    public static Sale Sample(Random random) => new(
        random.Next(), $"customer-{random.Next(5000)}", random.Next(20), random.NextDouble(), DateTime.UnixEpoch.AddSeconds(random.Next()));
}

[JsonSerializable(typeof(ScoreArguments))]
internal sealed partial class JsonPayloads : JsonSerializerContext;

public static partial class Tasks
{
    [DistributedTask]
    public static partial double Score([Capture] int seed, [Capture] string model, [Capture] double rate, [Capture] int[] weights) =>
        (seed + model.Length + weights.Length) * rate;

    [DistributedTask]
    public static partial double Weigh(int index, [Capture] Broadcast<double[]> weights) => weights.Value[index];

    [DistributedTask]
    public static partial Sale Keep(Sale sale) => sale;
}
