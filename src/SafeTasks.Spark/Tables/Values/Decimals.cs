namespace SafeTasks.Spark;

/// <summary>Converts between <see cref="decimal"/> and Spark's form, which is the digits as an integer. It never rounds.</summary>
internal static class Decimals
{
    public const int MaxPrecision = 38;

    private const int MaxScale = 28;
    private const int DigitBits = 96;

    private static readonly Int128[] Powers =
        [.. Enumerable.Range(0, MaxPrecision + 1).Select(power => (Int128)System.Numerics.BigInteger.Pow(10, power))];

    public static Int128 PowerOfTen(int exponent) => Powers[exponent];

    public static bool Holds(Int128 digits) => digits < Powers[MaxPrecision] && digits > -Powers[MaxPrecision];

    public static bool TryEncode(decimal value, int precision, int scale, out Int128 digits)
    {
        digits = DigitsOf(value);
        var places = value.Scale > scale ? DropZeros(ref digits, value.Scale) : value.Scale;
        if (places > scale || digits >= Powers[precision - (scale - places)])
            return false;

        digits *= Powers[scale - places];
        digits = decimal.IsNegative(value) ? -digits : digits;
        return true;
    }

    /// <summary>Keeps the column's places, unless it has so many that they are only padding.</summary>
    public static bool TryDecode(Int128 digits, int scale, out decimal value)
    {
        var size = Int128.Abs(digits);
        if (scale >= ColumnTypes.DefaultScale || size >> DigitBits != 0)
            scale = DropZeros(ref size, scale);

        var fits = scale <= MaxScale && size >> DigitBits == 0;
        value = fits ? new decimal((int)size, (int)(size >> 32), (int)(size >> 64), Int128.IsNegative(digits), (byte)scale) : 0;
        return fits;
    }

    /// <summary>Drops from a number that was text the zeros that <see cref="TryDecode"/> would.</summary>
    public static decimal Unpad(decimal value) =>
        TryDecode(DigitsOf(value), value.Scale, out var size) ? decimal.CopySign(size, value) : value;

    private static Int128 DigitsOf(decimal value)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        return new Int128((uint)bits[2], ((ulong)(uint)bits[1] << 32) | (uint)bits[0]);
    }

    /// <summary>Gives the places that are left.</summary>
    private static int DropZeros(ref Int128 digits, int places)
    {
        for (var step = 16; step > 0; step /= 2)
        {
            // A multiple of a power of ten is one of that power of two, which is quicker to see.
            while (places >= step && Int128.TrailingZeroCount(digits) >= step && digits / Powers[step] is var fewer
                && fewer * Powers[step] == digits)
            {
                digits = fewer;
                places -= step;
            }
        }

        return places;
    }
}
