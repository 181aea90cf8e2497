namespace SafeTasks.Generator.Emit;

internal static class DateTimeZoneAdapterSource
{
    public const string Text = """
        using global::NodaTime;
        using global::NodaTime.TimeZones;
        using global::SafeTasks.CompilerServices;

        /// <summary>Tells where a NodaTime zone comes from, so that the worker can get its own from the same place.</summary>
        internal sealed class DateTimeZoneAdapter : ZoneAdapter<DateTimeZone>
        {
            public static readonly DateTimeZoneAdapter Instance = new();

            protected override ZoneParts? PartsOf(DateTimeZone zone) => zone switch
            {
                BclDateTimeZone when ReferenceEquals(zone, DateTimeZoneProviders.Bcl.GetZoneOrNull(zone.Id)) =>
                    new ZoneParts(ZoneSource.System, zone.Id),
                BclDateTimeZone wrapper => new ZoneParts(ZoneSource.TimeZoneInfo, Wrapped: wrapper.OriginalZone),
                _ when ReferenceEquals(zone, DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone.Id)) => new ZoneParts(ZoneSource.Tzdb, zone.Id),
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
                _ => DateTimeZoneProviders.Tzdb.GetZoneOrNull(parts.Id),
            };
        }

        """;
}
