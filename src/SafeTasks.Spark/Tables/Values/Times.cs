using System.Globalization;
using System.Text.RegularExpressions;

namespace SafeTasks.Spark;

/// <summary>Times as Spark counts them, in days and microseconds since 1970, and as its text formats print them.</summary>
internal static partial class Times
{
    public const string TooFine = "it has ticks below a microsecond, which Spark does not keep. Round it";
    public const string HasOffset = "it has an offset, which Spark does not keep. Call ToUniversalTime()";
    public const string IsLocal = "it is a local time, whose zone Spark does not keep. Call ToUniversalTime()";

    /// <summary>Spark has no time of day, and in this form text sorts as times do.</summary>
    public const string TimeOfDay = "HH:mm:ss.fffffff";

    private static readonly int FirstDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private static readonly string[] Formats = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd"];

    public static int DaysOf(DateOnly date) => date.DayNumber - FirstDay;

    public static long? MicrosecondsOf(DateTime time) => MicrosecondsOf(time - DateTime.UnixEpoch);

    public static long? MicrosecondsOf(TimeSpan span) => span.Nanoseconds == 0 ? span.Ticks / TimeSpan.TicksPerMicrosecond : null;

    public static DateOnly? DateOf(int days) =>
        (long)days + FirstDay is var day and >= 0 && day <= DateOnly.MaxValue.DayNumber ? DateOnly.FromDayNumber((int)day) : null;

    public static TimeSpan? SpanOf(long microseconds) =>
        Int128.Abs(microseconds) <= long.MaxValue / TimeSpan.TicksPerMicrosecond ? TimeSpan.FromMicroseconds(microseconds) : null;

    public static DateTime? TimeOf(long microseconds, DateTimeKind kind) =>
        SpanOf(microseconds) is { } span && span >= DateTime.MinValue - DateTime.UnixEpoch && span <= DateTime.MaxValue - DateTime.UnixEpoch
            ? DateTime.SpecifyKind(DateTime.UnixEpoch + span, kind)
            : null;

    public static DateOnly? ParseDate(string text) => DateOnly.TryParseExact(text, "O", out var date) ? date : null;

    /// <summary>Text with an offset gives UTC.</summary>
    public static DateTime? ParseTime(string text) =>
        DateTime.TryParseExact(text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time) ? time : null;

    public static DateTimeOffset? ParseInstant(string text) => ParseTime(text) is { Kind: DateTimeKind.Utc }
        && DateTimeOffset.TryParseExact(text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) ? time : null;

    public static TimeOnly? ParseTimeOfDay(string text) =>
        TimeOnly.TryParseExact(text, ["HH:mm:ss.FFFFFFF", "HH:mm"], CultureInfo.InvariantCulture, default, out var time) ? time : null;

    public static TimeSpan? ParseSpan(string text) =>
        text.Contains(':') && TimeSpan.TryParseExact(Interval().Replace(text, "$1.$2"), "c", CultureInfo.InvariantCulture, out var span)
            ? span
            : null;

    [GeneratedRegex("^INTERVAL '(-?[0-9]+) ([0-9:.]+)' DAY TO SECOND$")]
    private static partial Regex Interval();
}
