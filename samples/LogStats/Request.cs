using System.Globalization;
using System.Text.RegularExpressions;

namespace LogStats;

/// <summary>One line of a web server's log, in the common or combined format that Apache and nginx write.</summary>
internal sealed partial record Request(string Time, string Method, string Path, int Status, long Bytes)
{
    // 192.0.2.1 - - [01/Mar/2026:09:00:00 +0000] "GET /shop?page=2 HTTP/1.1" 200 5120 "referrer" "browser"
    [GeneratedRegex("""\[(?<time>[^]\p{C}]+)\] "(?<method>[A-Z]+) (?<path>[^ ?\p{C}]+)(?:\?\S*)?(?: HTTP/\S+)?" """
        + @"(?<status>[0-9]{3}) (?:(?<bytes>[0-9]{1,15})|-)(?:\s|$)", RegexOptions.NonBacktracking)]
    private static partial Regex Format { get; }

    /// <summary>The request, or none if the line is something else.</summary>
    public static IEnumerable<Request> Parse(string line) => Format.Match(line) is { Success: true, Groups: var parts }
        ? [new(parts["time"].Value, parts["method"].Value, parts["path"].Value, (int)Number(parts["status"]), Number(parts["bytes"]))]
        : [];

    private static long Number(Group digits) => digits.Success ? long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;
}
