using System.Buffers.Text;
using System.Globalization;

namespace SafeTasks.Serialization;

/// <summary>
/// A decimal's invariant text. The framework goes by way of a general buffer of digits, which takes several times as long as
/// a loop over a <see cref="ulong"/>. So it is left the decimals of more than 19 digits.
/// </summary>
internal static class DecimalText
{
    public const int LongestLength = 31;

    private const int DigitsThatAlwaysFit = 19;

    public static int Format(decimal value, Span<byte> text)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(value, bits);
        if (bits[2] != 0)
            return value.TryFormat(text, out var written, provider: CultureInfo.InvariantCulture) ? written : 0;

        // The digits come last first, and are turned round at the end.
        var digits = (uint)bits[0] | ((ulong)(uint)bits[1] << 32);
        var length = 0;
        for (var place = -(int)value.Scale; digits != 0 || place <= 0; place++)
        {
            if (place == 0 && length > 0)
                text[length++] = (byte)'.';
            (digits, var digit) = Math.DivRem(digits, 10);
            text[length++] = (byte)('0' + digit);
        }

        if (decimal.IsNegative(value))
            text[length++] = (byte)'-';
        text[..length].Reverse();
        return length;
    }

    public static bool TryParse(ReadOnlySpan<byte> text, out decimal value) =>
        TryParseShort(text, out value) || (Utf8Parser.TryParse(text, out value, out var length) && length == text.Length);

    private static bool TryParseShort(ReadOnlySpan<byte> text, out decimal value)
    {
        value = default;
        var isNegative = text is [(byte)'-', ..];
        var unsigned = isNegative ? text[1..] : text;
        if (unsigned.Length is 0 or > DigitsThatAlwaysFit)
            return false;

        var digits = 0UL;
        var scale = 0;
        for (var i = 0; i < unsigned.Length; i++)
        {
            if (char.IsAsciiDigit((char)unsigned[i]))
                digits = (10 * digits) + (uint)(unsigned[i] - '0');
            else if (unsigned[i] == '.' && scale == 0 && i + 1 < unsigned.Length)
                scale = unsigned.Length - i - 1;
            else
                return false;
        }

        value = new decimal((int)digits, (int)(digits >> 32), 0, isNegative, (byte)scale);
        return true;
    }
}
