namespace SafeTasks.Cluster;

/// <summary>A time zone's name, and a digest of its offsets, since one zone can have several names, such as UTC and Etc/UTC.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.TimeZone")]
internal sealed record TimeZoneSummary(string Id, long Offsets)
{
    private const int DaysCompared = 5 * 365;

    public static TimeZoneSummary Of(TimeZoneInfo zone)
    {
        // Recent years only, since operating systems disagree about history.
        var first = new DateTime(2024, 1, 1, 12, 0, 0, DateTimeKind.Utc);
        var digest = 0L;
        for (var day = 0; day < DaysCompared; day++)
            digest = unchecked((digest * 31) + (long)zone.GetUtcOffset(first.AddDays(day)).TotalMinutes);

        return new TimeZoneSummary(zone.Id, digest);
    }
}
