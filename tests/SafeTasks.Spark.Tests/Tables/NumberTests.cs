namespace SafeTasks.Spark.Tests.Tables;

public sealed class NumberTests
{
    [Fact]
    public void A_number_changes_its_type_only_if_it_stays_the_same()
    {
        Assert.True(ExactNumbers.TryConvert(1L << 60, out double wide) && wide == 1L << 60);
        Assert.False(ExactNumbers.TryConvert(long.MaxValue, out double _));
        Assert.False(ExactNumbers.TryConvert(-1, out ulong _));
        Assert.True(ExactNumbers.TryConvertBinary(0.5, out float half) && half == 0.5f);
        Assert.False(ExactNumbers.TryConvertBinary(0.1, out float _));
        Assert.True(ExactNumbers.TryConvertBinary(0.1, out decimal tenth) && tenth == 0.1m);
        Assert.False(ExactNumbers.TryConvertBinary(1e-40, out decimal _));
        Assert.False(ExactNumbers.TryConvertBinary(double.NaN, out decimal _));
        Assert.False(ExactNumbers.TryConvertBinary(1.5, out int _));
        Assert.True(ExactNumbers.TryConvert(1500, scale: 2, out int whole) && whole == 15);
        Assert.False(ExactNumbers.TryConvert(1501, scale: 2, out int _));
        Assert.True(ExactNumbers.TryConvert(1501, scale: 2, out double real) && real == 15.01);
        Assert.False(ExactNumbers.TryConvert(long.MaxValue, scale: 2, out double _));
        Assert.False(ExactNumbers.TryConvert(Decimals.PowerOfTen(38) - 1, scale: 10, out decimal _));
        Assert.False(ExactNumbers.TryParse("1e999", out double _));
    }

    [Fact]
    public void A_decimal_is_written_exactly_if_its_column_has_room_and_is_refused_otherwise()
    {
        var random = new Random(20);
        for (var round = 0; round < 20_000; round++)
        {
            var value = new decimal(random.Next(), Word(), Word(), isNegative: round % 2 == 0, (byte)random.Next(29));
            var precision = random.Next(1, 39);
            var scale = random.Next(precision + 1);
            var hasRoom = decimal.Round(value, Math.Min(scale, 28)) == value
                && (Int128)Math.Abs(value) < Decimals.PowerOfTen(precision - scale);

            Assert.Equal(hasRoom, Decimals.TryEncode(value, precision, scale, out var digits));
            Assert.True(!hasRoom || (Decimals.TryDecode(digits, scale, out var back) && back == value));
        }

        int Word() => random.Next(2) == 0 ? 0 : (int)random.NextInt64();
    }
}
