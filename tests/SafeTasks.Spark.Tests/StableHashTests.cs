using SafeTasks.Engine;

namespace SafeTasks.Spark.Tests;

public class StableHashTests
{
    public static TheoryData<Func<int, object>> Keys =>
    [
        n => n, n => $"word{n}", n => n / 4m, n => (long)n << 32, n => (n % 10, n / 10), n => Tuple.Create("a", n),
        n => new Derived(n / 10, n % 10), n => new Plain { Text = $"{n}" }, n => new KeyValuePair<int, int>(0, n), n => (Int128)n,
        n => (new Own(0), n),
    ];

    [Theory]
    [MemberData(nameof(Keys))]
    public void Ordinary_keys_spread_over_the_buckets(Func<int, object> key) =>
        Assert.InRange(Enumerable.Range(0, 1600).CountBy(n => StableHash.BucketOf(key(n), 16)).Max(bucket => bucket.Value), 100, 150);

    [Fact]
    public void Whatever_has_an_Equals_of_its_own_adds_nothing()
    {
        Assert.Equal(StableHash.BucketOf(new Own(1), 1000), StableHash.BucketOf(new Own(2), 1000));
        Assert.Equal(StableHash.BucketOf(new OnOwn(1), 1000), StableHash.BucketOf(new OnOwn(2), 1000));
        Assert.Equal(StableHash.BucketOf(new Explicit(1), 1000), StableHash.BucketOf(new Explicit(2), 1000));
    }

    private record Base(int High);

    private sealed record Derived(int High, int Low) : Base(High);

    private record Own(int Number)
    {
        public virtual bool Equals(Own other) => true;

        public override int GetHashCode() => 0;
    }

    private sealed record OnOwn(int Number) : Own(Number);

    private struct Plain
    {
        public string Text;
    }

#pragma warning disable CA1067
    private readonly struct Explicit(int number) : IEquatable<Explicit>
    {
        public int Number { get; } = number;

        bool IEquatable<Explicit>.Equals(Explicit other) => true;
    }
#pragma warning restore CA1067
}
