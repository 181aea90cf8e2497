using System.Globalization;

namespace SafeTasks.Csv;

/// <summary>Reads dates and times so that no value depends on the culture or the time zone of the worker that reads it.</summary>
internal static class Times
{
    // What .NET writes for a local time: 2024-03-25T10:00:00.0000000+01:00.
    private const int LocalTimeLength = 33;

    private static readonly DateTimeFormatInfo DayFirst = DateTimeFormatInfo.ReadOnly(new() { ShortDatePattern = "dd/MM/yyyy" });

    public static DateTimeFormatInfo FormatFor(Convention order) =>
        order == Convention.DayFirst ? DayFirst : DateTimeFormatInfo.InvariantInfo;

    /// <summary>A time with an offset becomes UTC, unless it is spelt exactly as .NET spells a local one.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateTimeFormatInfo format, out DateTime value)
    {
        if (text.Length == LocalTimeLength && DateTimeOffset.TryParseExact(text, "O", format, DateTimeStyles.None, out var exact))
        {
            var local = DateTime.SpecifyKind(exact.DateTime, DateTimeKind.Local);
            value = TimeZoneInfo.Local.GetUtcOffset(local) == exact.Offset ? local : exact.LocalDateTime;
            return true;
        }

        return DateTime.TryParse(text, format, DateTimeStyles.AdjustToUniversal, out value);
    }

    /// <summary>Only a time that has an offset, since any that was assumed could be wrong.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateTimeFormatInfo format, out DateTimeOffset value) =>
        DateTimeOffset.TryParse(text, format, DateTimeStyles.AssumeUniversal, out value)
        && (value.Offset != TimeSpan.Zero || (TryParse(text, format, out DateTime time) && time.Kind != DateTimeKind.Unspecified));

    /// <summary>Also a date with the time of midnight, as databases export it.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, DateTimeFormatInfo format, out DateOnly value)
    {
        var isTime = DateTimeOffset.TryParse(text, format, DateTimeStyles.AssumeUniversal, out var time);
        value = DateOnly.FromDateTime(time.DateTime);
        return isTime && time.TimeOfDay == TimeSpan.Zero;
    }

    /// <summary>Needs hours, minutes and seconds. .NET would read 24:00:00 as 24 days, and 1:30 could be minutes.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out TimeSpan value)
    {
        value = default;
        if (text.Count(':') != 2)
            return false;

        var colon = text.IndexOf(':');
        var isNegative = text.StartsWith('-');
        if (!ushort.TryParse(text[(isNegative ? 1 : 0)..colon], NumberStyles.None, CultureInfo.InvariantCulture, out var hours))
            return text[..colon].Contains('.') && TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out value);

        if (!TimeSpan.TryParseExact($"00{text[colon..]}", "c", CultureInfo.InvariantCulture, out value))
            return false;

        value += TimeSpan.FromHours(hours);
        value = isNegative ? -value : value;
        return true;
    }
}
