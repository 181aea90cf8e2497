namespace SafeTasks.Csv;

/// <summary>Short cuts for the commonest cells, for which .NET's general parsers take as long as all else in a row.</summary>
internal static class UsualForms
{
    // So many digits always fit in 64 bits.
    private const int MaxDigits = 18;

    /// <summary>Reads 2024-03-25.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out DateOnly value)
    {
        value = default;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _])
            return false;

        var (year, month, day) = ((int)Append(0, text[..4]), (int)Append(0, text[5..7]), (int)Append(0, text[8..]));
        if (!DateShape.IsDate(year, month, day))
            return false;

        value = new DateOnly(year, month, day);
        return true;
    }

    /// <summary>Reads -12.50, with its scale.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out decimal value)
    {
        value = default;
        var isNegative = text is ['-', ..];
        var unsigned = isNegative ? text[1..] : text;
        var point = unsigned.IndexOf('.');
        var integer = point < 0 ? unsigned : unsigned[..point];
        var fraction = point < 0 ? [] : unsigned[(point + 1)..];
        if (integer.IsEmpty || unsigned.Length > MaxDigits || Append(Append(0, integer), fraction) is not (>= 0 and var digits))
            return false;

        value = new decimal((int)digits, (int)(digits >> 32), hi: 0, isNegative, (byte)fraction.Length);
        return true;
    }

    /// <summary>The number with these digits after its own. It is -1 if that was, or if they are not all digits.</summary>
    private static long Append(long number, ReadOnlySpan<char> digits)
    {
        foreach (var digit in digits)
        {
            if (number < 0 || !char.IsAsciiDigit(digit))
                return -1;

            number = (number * 10) + (digit - '0');
        }

        return number;
    }
}
