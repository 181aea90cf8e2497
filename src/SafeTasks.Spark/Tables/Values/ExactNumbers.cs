using System.Globalization;
using System.Numerics;

namespace SafeTasks.Spark;

/// <summary>Converts a number to another type only if it stays the same number.</summary>
internal static class ExactNumbers
{
    /// <summary>No column has a value at the ends of <see cref="Int128"/>, so one that was clamped never compares equal.</summary>
    public static bool TryConvert<T>(Int128 number, out T value)
        where T : struct, INumberBase<T>
    {
        value = T.CreateSaturating(number);
        return Int128.CreateSaturating(value) == number;
    }

    public static bool TryConvert<T>(Int128 digits, int scale, out T value)
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(decimal))
        {
            var fits = Decimals.TryDecode(digits, scale, out var exact);
            value = T.CreateChecked(exact);
            return fits;
        }

        var (whole, fraction) = Int128.DivRem(digits, Decimals.PowerOfTen(scale));
        return fraction == 0
            ? TryConvert(whole, out value)
            : TryParseEveryDigit(string.Create(CultureInfo.InvariantCulture, $"{digits}E-{scale}"), out value);
    }

    /// <summary>A decimal gets the digits that the number prints as, from which it can be had again.</summary>
    public static bool TryConvertBinary<TFrom, T>(TFrom number, out T value)
        where TFrom : struct, IBinaryFloatingPointIeee754<TFrom>
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(decimal))
            return TryParseEveryDigit(number.ToString(null, CultureInfo.InvariantCulture), out value);

        value = default;
        var wide = double.CreateChecked(number);
        if (!IsBinaryFraction<T>())
            return double.IsInteger(wide) && double.Abs(wide) < 1e38 && TryConvert((Int128)wide, out value);

        value = T.CreateSaturating(number);
        return double.CreateChecked(value).Equals(wide);
    }

    /// <summary>Text for a binary fraction means the nearest one, but not infinity or zero in place of a number out of range.</summary>
    public static bool TryParse<T>(string text, out T value)
        where T : struct, INumberBase<T>
    {
        if (IsBinaryFraction<T>())
        {
            return T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                && ((T.IsFinite(value) && !T.IsZero(value)) || DigitsOf(text).Length == 0);
        }

        var fits = TryParseEveryDigit(text, out value);
        value = value is decimal padded ? T.CreateChecked(Decimals.Unpad(padded)) : value;
        return fits;
    }

    private static bool IsBinaryFraction<T>() => typeof(T) == typeof(double) || typeof(T) == typeof(float) || typeof(T) == typeof(Half);

    private static bool TryParseEveryDigit<T>(string text, out T value)
        where T : struct, INumberBase<T>
    {
        // A BigInteger would spend minutes on an exponent of many digits.
        const int MaxExponentLength = 6;
        value = default;
        var mark = text.AsSpan().IndexOfAny('e', 'E');
        return (mark < 0 || text.Length - mark <= MaxExponentLength)
            && T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && DigitsOf(value.ToString(null, CultureInfo.InvariantCulture)) == DigitsOf(text);
    }

    private static string DigitsOf(string number) =>
        string.Concat(number.TakeWhile(letter => letter is not ('e' or 'E')).Where(char.IsAsciiDigit)).Trim('0');
}
