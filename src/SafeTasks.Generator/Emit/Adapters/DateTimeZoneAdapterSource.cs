using SafeTasks.Generator.Model;

namespace SafeTasks.Generator.Emit;

internal static class DateTimeZoneAdapterSource
{
    public static string Text(string root, bool hasSystemZones) =>
        string.Join("\n", Whole(root).Split('\n').Where(line => hasSystemZones || !line.Contains("Bcl")));

    private static string Whole(string root) => $$"""
        using {{root}}::NodaTime;
        using {{root}}::NodaTime.TimeZones;
        using global::SafeTasks.CompilerServices;

        /// <summary>Tells where a NodaTime zone comes from, so that the worker can get its own from the same place.</summary>
        {{Names.GeneratedCode}}
        internal sealed class DateTimeZoneAdapter : ZoneAdapter<DateTimeZone>
        {
            public static readonly DateTimeZoneAdapter Instance = new();

            protected override ZoneParts? PartsOf(DateTimeZone zone) => zone switch
            {
                BclDateTimeZone when IsOf(DateTimeZoneProviders.Bcl, zone) => new ZoneParts(ZoneSource.System, zone.Id),
                BclDateTimeZone wrapper => new ZoneParts(ZoneSource.TimeZoneInfo, Wrapped: wrapper.OriginalZone),
                _ when IsOf(DateTimeZoneProviders.Tzdb, zone) => new ZoneParts(ZoneSource.Tzdb, zone.Id),
                _ when zone.Equals(DateTimeZone.ForOffset(zone.MinOffset)) =>
                    new ZoneParts(ZoneSource.Offset, OffsetSeconds: zone.MinOffset.Seconds),
                _ => null,
            };

            protected override DateTimeZone Find(ZoneParts parts) => parts.Source switch
            {
                ZoneSource.Offset when parts.OffsetSeconds == 0 => DateTimeZone.Utc,
                ZoneSource.Offset => DateTimeZone.ForOffset(Offset.FromSeconds(parts.OffsetSeconds)),
                ZoneSource.System => DateTimeZoneProviders.Bcl.GetZoneOrNull(parts.Id),
                ZoneSource.TimeZoneInfo => BclDateTimeZone.FromTimeZoneInfo(parts.Wrapped),
                ZoneSource.Tzdb => DateTimeZoneProviders.Tzdb.GetZoneOrNull(parts.Id),
                _ => null,
            };

            private static bool IsOf(IDateTimeZoneProvider provider, DateTimeZone zone) =>
                ReferenceEquals(zone, provider.GetZoneOrNull(zone.Id));
        }

        """;
}
