using System.Globalization;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>One thing about a culture that can be customised, or that differs between systems, as text.</summary>
internal sealed record Setting<TOwner>(Func<TOwner, string[]> Get, Action<TOwner, string[]> Set);

/// <summary>All the settings of cultures and their formats. They are stored in this order, and applied in it too.</summary>
internal static class CultureSettings
{
    public static readonly Setting<CultureInfo>[] OfCulture =
    [
        Text<CultureInfo>(culture => culture.TextInfo.ListSeparator, (culture, text) => culture.TextInfo.ListSeparator = text),
        .. OfCalendar<CultureInfo>(culture => culture.Calendar),
    ];

    public static readonly Setting<NumberFormatInfo>[] OfNumbers =
    [
        Text<NumberFormatInfo>(format => format.PositiveSign, (format, text) => format.PositiveSign = text),
        Text<NumberFormatInfo>(format => format.NegativeSign, (format, text) => format.NegativeSign = text),
        Text<NumberFormatInfo>(format => format.NaNSymbol, (format, text) => format.NaNSymbol = text),
        Text<NumberFormatInfo>(format => format.PositiveInfinitySymbol, (format, text) => format.PositiveInfinitySymbol = text),
        Text<NumberFormatInfo>(format => format.NegativeInfinitySymbol, (format, text) => format.NegativeInfinitySymbol = text),
        new(format => format.NativeDigits, (format, digits) => format.NativeDigits = digits),
        Number<NumberFormatInfo>(
            format => (int)format.DigitSubstitution, (format, shapes) => format.DigitSubstitution = (DigitShapes)shapes),
        Text<NumberFormatInfo>(format => format.NumberDecimalSeparator, (format, text) => format.NumberDecimalSeparator = text),
        Text<NumberFormatInfo>(format => format.NumberGroupSeparator, (format, text) => format.NumberGroupSeparator = text),
        Sizes(format => format.NumberGroupSizes, (format, sizes) => format.NumberGroupSizes = sizes),
        Number<NumberFormatInfo>(format => format.NumberDecimalDigits, (format, count) => format.NumberDecimalDigits = count),
        Number<NumberFormatInfo>(format => format.NumberNegativePattern, (format, pattern) => format.NumberNegativePattern = pattern),
        Text<NumberFormatInfo>(format => format.CurrencySymbol, (format, text) => format.CurrencySymbol = text),
        Text<NumberFormatInfo>(format => format.CurrencyDecimalSeparator, (format, text) => format.CurrencyDecimalSeparator = text),
        Text<NumberFormatInfo>(format => format.CurrencyGroupSeparator, (format, text) => format.CurrencyGroupSeparator = text),
        Sizes(format => format.CurrencyGroupSizes, (format, sizes) => format.CurrencyGroupSizes = sizes),
        Number<NumberFormatInfo>(format => format.CurrencyDecimalDigits, (format, count) => format.CurrencyDecimalDigits = count),
        Number<NumberFormatInfo>(format => format.CurrencyPositivePattern, (format, pattern) => format.CurrencyPositivePattern = pattern),
        Number<NumberFormatInfo>(format => format.CurrencyNegativePattern, (format, pattern) => format.CurrencyNegativePattern = pattern),
        Text<NumberFormatInfo>(format => format.PercentSymbol, (format, text) => format.PercentSymbol = text),
        Text<NumberFormatInfo>(format => format.PerMilleSymbol, (format, text) => format.PerMilleSymbol = text),
        Text<NumberFormatInfo>(format => format.PercentDecimalSeparator, (format, text) => format.PercentDecimalSeparator = text),
        Text<NumberFormatInfo>(format => format.PercentGroupSeparator, (format, text) => format.PercentGroupSeparator = text),
        Sizes(format => format.PercentGroupSizes, (format, sizes) => format.PercentGroupSizes = sizes),
        Number<NumberFormatInfo>(format => format.PercentDecimalDigits, (format, count) => format.PercentDecimalDigits = count),
        Number<NumberFormatInfo>(format => format.PercentPositivePattern, (format, pattern) => format.PercentPositivePattern = pattern),
        Number<NumberFormatInfo>(format => format.PercentNegativePattern, (format, pattern) => format.PercentNegativePattern = pattern),
    ];

    // A new calendar resets all the rest, and the full pattern follows the long ones until it is set itself.
    public static readonly Setting<DateTimeFormatInfo>[] OfDates =
    [
        Text<DateTimeFormatInfo>(format => NameOf(format.Calendar), SetCalendar),
        .. OfCalendar<DateTimeFormatInfo>(format => format.Calendar),
        Number<DateTimeFormatInfo>(format => (int)format.FirstDayOfWeek, (format, day) => format.FirstDayOfWeek = (DayOfWeek)day),
        Number<DateTimeFormatInfo>(
            format => (int)format.CalendarWeekRule, (format, rule) => format.CalendarWeekRule = (CalendarWeekRule)rule),
        Text<DateTimeFormatInfo>(format => format.AMDesignator, (format, text) => format.AMDesignator = text),
        Text<DateTimeFormatInfo>(format => format.PMDesignator, (format, text) => format.PMDesignator = text),
        Text<DateTimeFormatInfo>(format => format.DateSeparator, (format, text) => format.DateSeparator = text),
        Text<DateTimeFormatInfo>(format => format.TimeSeparator, (format, text) => format.TimeSeparator = text),
        new(format => format.DayNames, (format, names) => format.DayNames = names),
        new(format => format.AbbreviatedDayNames, (format, names) => format.AbbreviatedDayNames = names),
        new(format => format.ShortestDayNames, (format, names) => format.ShortestDayNames = names),
        new(format => format.MonthNames, (format, names) => format.MonthNames = names),
        new(format => format.AbbreviatedMonthNames, (format, names) => format.AbbreviatedMonthNames = names),
        new(format => format.MonthGenitiveNames, (format, names) => format.MonthGenitiveNames = names),
        new(format => format.AbbreviatedMonthGenitiveNames, (format, names) => format.AbbreviatedMonthGenitiveNames = names),

        // The first of each list is the pattern that formats. All of them parse.
        .. "dDtTy".Select(kind => new Setting<DateTimeFormatInfo>(
            format => format.GetAllDateTimePatterns(kind), (format, patterns) => format.SetAllDateTimePatterns(patterns, kind))),
        Text<DateTimeFormatInfo>(format => format.MonthDayPattern, (format, text) => format.MonthDayPattern = text),
        Text<DateTimeFormatInfo>(format => format.FullDateTimePattern, (format, text) => format.FullDateTimePattern = text),
    ];

    /// <summary>The culture that a format started from, which still gives it its eras. It need not be the one that holds it.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_CultureName")]
    public static extern string OriginOf(DateTimeFormatInfo format);

    private static Setting<TOwner>[] OfCalendar<TOwner>(Func<TOwner, Calendar> calendarOf) =>
    [
        Number<TOwner>(owner => calendarOf(owner).TwoDigitYearMax, (owner, year) => calendarOf(owner).TwoDigitYearMax = year),
        Number<TOwner>(owner => (calendarOf(owner) as HijriCalendar)?.HijriAdjustment ?? 0, (owner, days) =>
        {
            if (calendarOf(owner) is HijriCalendar hijri)
                hijri.HijriAdjustment = days;
        }),
    ];

    private static string NameOf(Calendar calendar) =>
        calendar.GetType().FullName + (calendar is GregorianCalendar gregorian ? $" {(int)gregorian.CalendarType}" : "");

    private static void SetCalendar(DateTimeFormatInfo format, string name)
    {
        if (Array.Find(new CultureInfo(OriginOf(format)).OptionalCalendars, calendar => NameOf(calendar) == name) is { } found)
            format.Calendar = found;
    }

    private static Setting<TOwner> Text<TOwner>(Func<TOwner, string> get, Action<TOwner, string> set) =>
        new(owner => [get(owner)], (owner, texts) => set(owner, texts.Single()));

    private static Setting<TOwner> Number<TOwner>(Func<TOwner, int> get, Action<TOwner, int> set) =>
        Text<TOwner>(owner => Format(get(owner)), (owner, text) => set(owner, Parse(text)));

    private static Setting<NumberFormatInfo> Sizes(Func<NumberFormatInfo, int[]> get, Action<NumberFormatInfo, int[]> set) =>
        new(format => Array.ConvertAll(get(format), Format), (format, texts) => set(format, Array.ConvertAll(texts, Parse)));

    private static string Format(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static int Parse(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
