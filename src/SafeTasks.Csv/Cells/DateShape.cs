using System.Globalization;

namespace SafeTasks.Csv;

/// <summary>How a date is spelt, as far as its numbers show. .NET would fill in a missing day or year, and guess the order of the rest.</summary>
/// <param name="Kind">Where its year is.</param>
/// <param name="Fit">The orders in which a date of three numbers with its year last can be read, if the order matters.</param>
internal readonly record struct DateShape(DateShape.Spelling Kind, Convention Fit = Convention.None)
{
    private const int Months = 12;
    private const int MaxDays = 31;

    internal enum Spelling
    {
        NoDate,

        /// <summary>20240325.</summary>
        Compact,

        /// <summary>2024-03-25 or 2024/3/25.</summary>
        YearFirst,

        /// <summary>25.03.2024, 3/25/2024 or 25 March 2024.</summary>
        YearLast,

        /// <summary>25/03/24, which shows neither its century nor which number the year is.</summary>
        ShortYear,
    }

    public static DateShape Of(ReadOnlySpan<char> text)
    {
        var rest = text.IndexOf(':') is >= 0 and var colon ? text[..colon].TrimEnd("0123456789") : text;
        var first = NextNumber(ref rest);
        var second = NextNumber(ref rest);
        var third = NextNumber(ref rest);
        var hasName = text.ContainsAnyInRange('a', 'z') || text.ContainsAnyInRange('\u00C0', '\uFFFF') || HasUpperCaseWord(text);
        return (first.Length, second.Length, third.Length) switch
        {
            (8, 0, 0) when text.Length == 8 => new(Spelling.Compact),
            (4, 1 or 2, 1 or 2) => new(Spelling.YearFirst),
            (1 or 2, 1 or 2, 4) => new(Spelling.YearLast, OrdersOf(ValueOf(first), ValueOf(second))),
            (1 or 2, 4, _) when hasName => new(Spelling.YearLast),
            (4, 1 or 2, 0) when hasName => new(Spelling.YearFirst),
            (1 or 2, 1 or 2, 2) => new(Spelling.ShortYear),
            (1 or 2, 2, 0) when hasName => new(Spelling.ShortYear),
            _ => new(Spelling.NoDate),
        };
    }

    // AM, PM, T and Z are shorter than any month.
    private static bool HasUpperCaseWord(ReadOnlySpan<char> text) =>
        text.IndexOfAnyInRange('A', 'Z') is >= 0 and var start && text[start..] is [_, >= 'A' and <= 'Z', >= 'A' and <= 'Z', ..];

    private static ReadOnlySpan<char> NextNumber(scoped ref ReadOnlySpan<char> rest)
    {
        rest = rest.IndexOfAnyInRange('0', '9') is >= 0 and var start ? rest[start..] : [];
        var number = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? rest[..end] : rest;
        rest = rest[number.Length..];
        return number;
    }

    private static int ValueOf(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static Convention OrdersOf(int first, int second) => first == second || first == 0 || second == 0 ? Convention.None
        : (first <= MaxDays && second <= Months ? Convention.DayFirst : 0) | (first <= Months && second <= MaxDays ? Convention.MonthFirst : 0);
}
