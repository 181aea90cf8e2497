using System.Buffers;
using System.Globalization;
using System.Numerics;

namespace SafeTasks.Csv;

/// <summary>Numbers as spreadsheets show them. .NET would take a group separator anywhere, and so read 12,5 as 125.</summary>
internal static class Numbers
{
    public const NumberStyles Whole = NumberStyles.AllowLeadingSign;
    public const NumberStyles Real = Whole | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private const int LongestOnStack = 128;
    private const string NeutralGroupMarks = " \u00A0\u2009\u202F'\u2019";

    private static readonly SearchValues<char> ExponentCharacters = SearchValues.Create("eE+-0123456789");

    /// <summary>The decimal marks with which the text is a number.</summary>
    public static Convention Fit(ReadOnlySpan<char> text) => !text.ContainsAny('.', ',') ? Convention.None
        : (new Parts(text, '.').IsNumber ? Convention.DecimalPoint : 0) | (new Parts(text, ',').IsNumber ? Convention.DecimalComma : 0);

    /// <summary>Reads only what .NET writes in the invariant culture. Too great a number is not taken for infinity.</summary>
    public static bool TryParsePlain<T>(ReadOnlySpan<char> text, NumberStyles styles, out T value)
        where T : struct, INumberBase<T> =>
        T.TryParse(text, styles, NumberFormatInfo.InvariantInfo, out value) && !(T.IsInfinity(value) && text.ContainsAnyInRange('0', '9'));

    public static bool TryParse<T>(ReadOnlySpan<char> text, Convention mark, NumberStyles styles, out T value)
        where T : struct, INumberBase<T>
    {
        value = default;
        var parts = new Parts(text, mark == Convention.DecimalComma ? ',' : '.');
        if (!parts.IsNumber)
            return text is "inf" or "-inf" && TryParsePlain($"{text}inity", styles, out value);

        var plain = text.Length < LongestOnStack ? stackalloc char[LongestOnStack + 1] : new char[text.Length + 2];
        var length = 0;
        plain[length++] = parts.IsNegative ? '-' : '+';
        foreach (var character in parts.Integer)
        {
            if (char.IsAsciiDigit(character))
                plain[length++] = character;
        }

        // An integer may have a fraction of zeros, as programs write it that keep every number as a double.
        plain[length++] = '.';
        parts.Fraction.CopyTo(plain[length..]);
        length += parts.Fraction.Length;
        parts.Exponent.CopyTo(plain[length..]);
        return TryParsePlain(plain[..(length + parts.Exponent.Length)], styles | NumberStyles.AllowDecimalPoint, out value);
    }

    /// <summary>Takes a currency sign off either side of the digits. One among them stays, and makes the text no number.</summary>
    public static ReadOnlySpan<char> Without(ReadOnlySpan<char> text, int start, int length)
    {
        var before = text[..start].TrimEnd();
        var after = text[(start + length)..].TrimStart();
        return before.ContainsAnyInRange('0', '9') && after.ContainsAnyInRange('0', '9') ? text : string.Concat(before, after);
    }

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    private static bool IsGrouped(ReadOnlySpan<char> integer, char decimalMark)
    {
        var first = integer.IndexOfAnyExceptInRange('0', '9');
        var mark = integer[first];
        if (first is 0 or > 3 || integer[0] == '0' || (mark != (decimalMark == '.' ? ',' : '.') && !NeutralGroupMarks.Contains(mark)))
            return false;

        var groups = integer[(first + 1)..];
        foreach (var range in groups.Split(mark))
        {
            // India has groups of two before the last.
            var mayBePair = mark == ',' && range.End.Value < groups.Length;
            if (!AreDigits(groups[range]) || !(groups[range].Length == 3 || (groups[range].Length == 2 && mayBePair)))
                return false;
        }

        return true;
    }

    /// <summary>The pieces that the text has, if it has this decimal mark.</summary>
    private readonly ref struct Parts
    {
        public Parts(ReadOnlySpan<char> text, char decimalMark)
        {
            IsNegative = text is ['(', .., ')'] or ['-' or '\u2212', ..] or [.., '-'];
            text = text switch
            {
                ['(', .. var within, ')'] => within,
                ['-' or '\u2212' or '+', .. var after] => after,
                [.. var before, '-'] => before,
                _ => text,
            };
            Exponent = text.IndexOfAny('e', 'E') is >= 0 and var exponent ? text[exponent..] : [];
            text = text[..^Exponent.Length];
            var mark = text.IndexOf(decimalMark);
            Integer = mark < 0 ? text : text[..mark];
            Fraction = mark < 0 ? [] : text[(mark + 1)..];
            IsNumber = Integer.Length + Fraction.Length > 0
                && (AreDigits(Integer) || (Exponent.IsEmpty && IsGrouped(Integer, decimalMark)))
                && AreDigits(Fraction)
                && !Exponent.ContainsAnyExcept(ExponentCharacters);
        }

        public bool IsNumber { get; }

        public bool IsNegative { get; }

        public ReadOnlySpan<char> Integer { get; }

        public ReadOnlySpan<char> Fraction { get; }

        public ReadOnlySpan<char> Exponent { get; }
    }
}
