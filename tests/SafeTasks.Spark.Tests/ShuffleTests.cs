using System.Numerics;

namespace SafeTasks.Spark.Tests;

[Collection(nameof(SparkServer))]
public sealed class ShuffleTests(SparkServer server) : IDisposable
{
    private readonly SparkEngine _spark = server.CreateEngine();

    public void Dispose() => _spark.Dispose();

    [Fact, Trait("Spark", "Short")]
    public async Task Totals_are_merged_on_executors_in_input_order_and_never_reach_the_driver()
    {
        var rows = Enumerable.Range(0, 200_000).ToArray();
        var totals = _spark.Parallelize(rows, 5).Map(n => (n * 7 % 90_001, $"{n},")).ReduceByKey((a, b) => a + b);
        var expected = rows.GroupBy(n => n * 7 % 90_001, (key, same) => (key, string.Concat(same.Select(n => $"{n},")))).ToList();

        Assert.Equal(expected, await totals.CollectAsync());
        using var metrics = new Behaviour.MetricTotals();
        Assert.Equal(expected.Sum(total => total.Item2.Length), await totals.Map(total => total.Value.Length).ReduceAsync((a, b) => a + b));
        Assert.Equal(expected.Count, await totals.CountAsync());
        Assert.InRange(metrics.Sum("safetasks.driver.io", "receive"), 1, 1000);
    }

    [Fact]
    public async Task Keys_that_are_equal_but_encode_differently_meet_and_the_first_is_kept()
    {
        var noon = new DateTimeOffset(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);
        Key[] keys =
        [
            .. from copy in Enumerable.Range(0, 4)
               from n in Enumerable.Range(0, 30)
               select new Key(
                   n + (copy % 2 == 0 ? 0.0m : 0.00m),
                   copy < 2 ? 0.0 : -0.0,
                   noon.ToOffset(TimeSpan.FromHours(copy)),
                   (new BigInteger(n) << 80, $"{n}"),
                   new Name(copy % 2 == 0 ? "ann" : "ANN")),
        ];

        var counts = await _spark.Parallelize(keys, 4).Map(key => (key, 1)).ReduceByKey((a, b) => a + b).CollectAsync();

        Assert.Equal(keys[..30].Select(key => $"{key} 4"), counts.Select(count => $"{count.Key} {count.Value}"));
    }

    public sealed record Key(decimal Price, double Zero, DateTimeOffset At, (BigInteger, string) Pair, Name Owner);

    public sealed record Name(string Text)
    {
        public bool Equals(Name other) => StringComparer.OrdinalIgnoreCase.Equals(Text, other?.Text);

        public override int GetHashCode() => StringComparer.OrdinalIgnoreCase.GetHashCode(Text);
    }
}
