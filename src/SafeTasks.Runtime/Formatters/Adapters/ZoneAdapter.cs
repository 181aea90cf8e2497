using SafeTasks.Serialization.Everyday;

namespace SafeTasks.CompilerServices;

/// <summary>Where a NodaTime zone comes from. These numbers are stored, so they never change.</summary>
public enum ZoneSource
{
    /// <summary><c>DateTimeZoneProviders.Tzdb</c>.</summary>
    Tzdb = 0,

    /// <summary>A fixed offset, UTC included.</summary>
    Offset = 1,

    /// <summary><c>DateTimeZoneProviders.Bcl</c>.</summary>
    System = 2,

    /// <summary>A wrapper around any other <see cref="global::System.TimeZoneInfo"/>.</summary>
    TimeZoneInfo = 3,
}

/// <summary>What a worker needs to find a NodaTime zone.</summary>
/// <param name="Source">Where to look.</param>
/// <param name="Id">The zone's id there.</param>
/// <param name="OffsetSeconds">The offset of a fixed zone.</param>
/// <param name="Wrapped">The zone inside a wrapper.</param>
public readonly record struct ZoneParts(ZoneSource Source, string? Id = null, int OffsetSeconds = 0, TimeZoneInfo? Wrapped = null);

/// <summary>Ships NodaTime's zones. Generated code supplies the steps that have to name that library.</summary>
public abstract class ZoneAdapter<TZone>
    where TZone : class
{
    /// <summary>Formats a member that is declared as <typeparamref name="T"/>, as <c>[source, id or offset or wrapped zone]</c>.</summary>
    public Formatter<T?> For<T>()
        where T : class, TZone => new SubclassFormatter<T, TZone>(new ZoneFormatter(this));

    /// <summary>Null for a zone that a worker could not find.</summary>
    protected abstract ZoneParts? PartsOf(TZone zone);

    /// <summary>Null if this machine has no such zone.</summary>
    protected abstract TZone? Find(ZoneParts parts);

    private sealed class ZoneFormatter(ZoneAdapter<TZone> adapter) : ClassFormatter<TZone>
    {
        private const int WidestOffsetSeconds = 18 * 60 * 60;

        protected override void WriteContents(ref WireWriter writer, TZone value, WriteContext context)
        {
            var parts = adapter.PartsOf(value) ?? throw context.Refuse(
                "its zone is not from DateTimeZoneProviders.Tzdb or Bcl, so a worker could not find it. "
                + "Ship its id, and take the provider as a [Resource].");
            writer.WriteArrayHeader(2);
            writer.Write((int)parts.Source);
            if (parts.Source == ZoneSource.Offset)
                writer.Write(parts.OffsetSeconds);
            else if (parts.Source == ZoneSource.TimeZoneInfo)
                TimeZoneFormatter.Instance.Write(ref writer, parts.Wrapped, context);
            else
                writer.Write(parts.Id);
        }

        protected override TZone ReadContents(ref WireReader reader, ReadContext context)
        {
            reader.ReadArrayOf(2);
            var source = (ZoneSource)reader.ReadByte();
            var parts = source switch
            {
                ZoneSource.Tzdb or ZoneSource.System => new ZoneParts(source, reader.ReadText()),
                ZoneSource.Offset when reader.ReadInt32() is >= -WidestOffsetSeconds and <= WidestOffsetSeconds and var seconds =>
                    new ZoneParts(source, OffsetSeconds: seconds),
                ZoneSource.TimeZoneInfo when TimeZoneFormatter.Instance.Read(ref reader, context) is { } wrapped =>
                    new ZoneParts(source, Wrapped: wrapped),
                _ => throw context.Corrupt(),
            };
            return adapter.Find(parts) ?? throw context.Refuse("this machine does not have its time zone. Update NodaTime, or tzdata.");
        }
    }
}
