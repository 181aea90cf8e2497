using System.Globalization;

namespace SafeTasks.Csv;

/// <summary>How a date is spelt, as far as its numbers show. .NET would fill in a missing day or year, and guess the order.</summary>
/// <param name="Kind">Where its year is.</param>
/// <param name="Fit">The orders in which a date of three numbers with its year last can be read, if the order matters.</param>
internal readonly record struct DateShape(DateShape.Spelling Kind, Convention Fit = Convention.None)
{
    private const int Months = 12;
    private const int ShortestName = 3;

    internal enum Spelling
    {
        NoDate,

        /// <summary>2024-03-25 or 2024/3/25.</summary>
        YearFirst,

        /// <summary>25.03.2024, 3/25/2024 or 25 March 2024.</summary>
        YearLast,

        /// <summary>25/03/24, which shows neither its century nor which number the year is.</summary>
        ShortYear,
    }

    public static DateShape Of(ReadOnlySpan<char> text)
    {
        var date = WithoutTime(text);
        var rest = date;
        var first = NextNumber(ref rest);
        var second = NextNumber(ref rest);
        var third = NextNumber(ref rest);
        return (first.Length, second.Length, third.Length) switch
        {
            (4, 1 or 2, 1 or 2) => new(Spelling.YearFirst),
            (1 or 2, 1 or 2, 4) => new(Spelling.YearLast, OrdersOf(ValueOf(first), ValueOf(second), ValueOf(third))),
            (1 or 2, 4, _) when HasName(date) => new(Spelling.YearLast),
            (4, 1 or 2, 0) when HasName(date) => new(Spelling.YearFirst),
            (1 or 2, 1 or 2, 2) => new(Spelling.ShortYear),
            (1 or 2, 2, 0) when HasName(date) => new(Spelling.ShortYear),
            _ => new(Spelling.NoDate),
        };
    }

    public static bool IsDate(int year, int month, int day) =>
        year > 0 && month is > 0 and <= Months && day > 0 && day <= DateTime.DaysInMonth(year, month);

    /// <summary>The hour of 14:05 or 3 PM must not pass for a day or a year.</summary>
    private static ReadOnlySpan<char> WithoutTime(ReadOnlySpan<char> text)
    {
        var afterHour = text is [.., 'A' or 'a' or 'P' or 'p', 'M' or 'm'] && !text.Contains(':') ? text.Length - 2 : text.IndexOf(':');
        return afterHour < 0 ? text : text[..afterHour].TrimEnd().TrimEnd("0123456789");
    }

    private static bool HasName(ReadOnlySpan<char> date)
    {
        var letters = 0;
        foreach (var character in date)
            letters += char.IsLetter(character) ? 1 : 0;

        return letters >= ShortestName;
    }

    private static ReadOnlySpan<char> NextNumber(scoped ref ReadOnlySpan<char> rest)
    {
        rest = rest.IndexOfAnyInRange('0', '9') is >= 0 and var start ? rest[start..] : [];
        var number = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? rest[..end] : rest;
        rest = rest[number.Length..];
        return number;
    }

    private static int ValueOf(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static Convention OrdersOf(int first, int second, int year) => first == second
        ? Convention.None
        : (IsDate(year, second, first) ? Convention.DayFirst : 0) | (IsDate(year, first, second) ? Convention.MonthFirst : 0);
}
