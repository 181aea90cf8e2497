using MessagePack;

namespace SafeTasks.Serialization.Tests;

/// <summary>SafeTasks has its own reader and writer. They agree with MessagePack's on both sides of each change of form.</summary>
public sealed partial class BoundaryTests
{
    public enum Shade : sbyte
    {
        Dark = -100,
    }

    [Fact]
    public void Integers_of_every_width()
    {
        var powers = Enumerable.Range(0, 64).Select(bit => 1L << bit).ToList();
        foreach (var number in powers.Concat(powers.Select(power => -power)).SelectMany(edge => new[] { edge - 1, edge, edge + 1 }))
        {
            AssertStock(new SignedClosure(number), number);
            AssertStock(new UnsignedClosure((ulong)number), (ulong)number);
            AssertStock(new ManyClosure([number, number]), new[] { number, number });
        }
    }

    [Fact]
    public void Text_of_every_length_that_changes_its_header()
    {
        int[] lengths = [.. Enumerable.Range(0, 300), 16_383, 16_384, 21_845, 21_846, 32_767, 32_768, 65_535, 65_536];
        foreach (var text in lengths.SelectMany(_ => new[] { "a", "é", "€", "😀" }, Repeat))
        {
            AssertStock(new TextClosure(text), text);
            AssertStock(new TextClosure("a" + text), "a" + text);
            Assert.Equal(text + "\ud800", Wire.Trip(new TextClosure(text + "\ud800")).Value);
        }

        static string Repeat(int count, string letter) => string.Concat(Enumerable.Repeat(letter, count));
    }

    [Fact]
    public void Decimals_of_every_length_and_scale()
    {
        var powers = Enumerable.Range(0, 29).Select(digits => (decimal)System.Numerics.BigInteger.Pow(10, digits)).Append(ulong.MaxValue);
        foreach (var bits in powers.SelectMany(power => new[] { power - 1, power, power + 1 }).Select(decimal.GetBits))
        {
            for (byte scale = 0; scale <= 28; scale++)
            {
                var number = new decimal(bits[0], bits[1], bits[2], isNegative: false, scale);
                AssertStock(new AmountClosure(number), number);
                if (number != 0)
                    AssertStock(new AmountClosure(-number), -number);
            }
        }
    }

    [Fact]
    public void Timestamps_of_every_size()
    {
        DateTime[] edges = [DateTime.UnixEpoch, DateTime.UnixEpoch.AddSeconds(1L << 32), DateTime.UnixEpoch.AddSeconds(1L << 34)];
        long[] steps = [-TimeSpan.TicksPerSecond, -1, 0, 1, TimeSpan.TicksPerSecond];
        foreach (var ticks in edges.SelectMany(_ => steps, (edge, step) => edge.Ticks + step).Append(0).Append(DateTime.MaxValue.Ticks))
            AssertStock(new TimeClosure(new(ticks, DateTimeKind.Utc)), new DateTime(ticks, DateTimeKind.Utc));
    }

    [Theory]
    [InlineData("D30000000000000005", 5)]
    [InlineData("CF0000000000000005", 5)]
    [InlineData("D1FFFF", -1)]
    public void An_integer_in_a_longer_form_than_it_needs_is_read(string hex, long number) =>
        Assert.Equal(number, SafeTaskSerializer.Deserialize<SignedClosure>(Forge(new SignedClosure(0), hex)).Value);

    [Fact]
    public void An_integer_that_its_type_cannot_hold_is_refused()
    {
        Assert.Contains("corrupt", Wire.Refusal<SignedClosure>(Forge(new SignedClosure(0), "CF8000000000000000")).Reason);
        Assert.Contains("corrupt", Wire.Refusal<UnsignedClosure>(Forge(new UnsignedClosure(0), "FF")).Reason);
        Assert.All(["91FF", "91D080", "91CE00010000"], hex =>
            Assert.Contains("corrupt", Wire.Refusal<SmallClosure>(Forge(new SmallClosure([]), hex)).Reason));
    }

    [Theory]
    [InlineData(0, "CE80000000", "Count")]
    [InlineData(1, "CC80", "Shade")]
    [InlineData(2, "A161", "Rate")]
    [InlineData(3, "01", "IsOpen")]
    [InlineData(4, "A1FF", "Name")]
    [InlineData(5, "FF", "Letter")]
    [InlineData(6, "D1FF00", "Other")]
    public void A_damaged_member_is_named(int position, string hex, string member)
    {
        var closure = new NestedClosure([new(1, Shade.Dark, 0.5, true, "n", 'c', Shade.Dark)]);
        string[] members = ["01", "D09C", "CB3FE0000000000000", "C3", "A16E", "63", "D09C"];
        Assert.Equal("9197" + string.Concat(members), Convert.ToHexString(Wire.Captures(closure)[0]));

        members[position] = hex;

        Assert.Equal($"Value[0].{member}", Wire.Refusal<NestedClosure>(Forge(closure, "9197" + string.Concat(members))).Path);
    }

    private static byte[] Forge(ITaskClosure like, string hex) =>
        Wire.Forge(like, (ref writer) => writer.WriteRaw(Convert.FromHexString(hex)));

    private static void AssertStock<TClosure, T>(TClosure closure, T value)
        where TClosure : ITaskClosure<TClosure>
    {
        Assert.True(MessagePackSerializer.Serialize(value).AsSpan().SequenceEqual(Wire.Captures(closure)[0]), $"{value}");
        Faithful.Equal(closure, Wire.Trip(closure));
    }

    [DistributedTask]
    private static partial int Signed([Capture] long value) => 0;

    [DistributedTask]
    private static partial int Unsigned([Capture] ulong value) => 0;

    [DistributedTask]
    private static partial int Many([Capture] long[] value) => 0;

    [DistributedTask]
    private static partial int Text([Capture] string value) => 0;

    [DistributedTask]
    private static partial int Amount([Capture] decimal value) => 0;

    [DistributedTask]
    private static partial int Small([Capture] ushort[] value) => 0;

    [DistributedTask]
    private static partial int Time([Capture] DateTime value) => 0;

    [DistributedTask]
    private static partial int Nested([Capture] Plain[] value) => 0;

    public sealed record Plain(int Count, Shade Shade, double? Rate, bool IsOpen, string Name, char Letter, Shade? Other);
}
