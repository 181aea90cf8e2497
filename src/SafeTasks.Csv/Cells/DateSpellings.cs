using System.Text.RegularExpressions;

namespace SafeTasks.Csv;

/// <summary>Respells the usual dates and times that .NET does not read.</summary>
internal static partial class DateSpellings
{
    private const string Utc = " UTC";
    private const int DateDigits = 8;

    [GeneratedRegex("(?<=[0-9])(st|nd|rd|th)(?=[ ,])")]
    private static partial Regex Ordinal { get; }

    /// <summary>Those are 20240325T140500, March 25th and a closing UTC. Any other text is returned as it is.</summary>
    public static ReadOnlySpan<char> Standardise(ReadOnlySpan<char> text)
    {
        if (text.EndsWith(Utc))
            text = $"{text[..^Utc.Length]}Z";

        // Twelve digits could lack either the century or the seconds.
        if (LeadingDigits(text) is DateDigits or DateDigits + 6
            && text[DateDigits..].TrimStart("T ") is ([] or [>= '0' and <= '9', ..]) and var time)
        {
            return $"{text[..4]}-{text[4..6]}-{text[6..DateDigits]} {WithColons(time)}";
        }

        return Ordinal.IsMatch(text) ? Ordinal.Replace(text.ToString(), "") : text;
    }

    private static ReadOnlySpan<char> WithColons(ReadOnlySpan<char> time) => LeadingDigits(time) switch
    {
        4 => $"{time[..2]}:{time[2..]}",
        6 => $"{time[..2]}:{time[2..4]}:{time[4..]}",
        _ => time,
    };

    private static int LeadingDigits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;
}
