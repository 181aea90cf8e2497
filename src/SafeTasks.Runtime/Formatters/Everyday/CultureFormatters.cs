using System.Globalization;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// Two systems seldom have the same data for a culture, so its name is not enough. Every setting ships, and the worker
/// changes those of its own that differ. The invariant culture is the same everywhere, and ships as 0.
/// </summary>
internal abstract class SettingsFormatter<T>(T invariant, Setting<T>[] settings) : ContainerFormatter<T>
    where T : class
{
    private readonly T[] _wellKnown = [invariant];

    /// <summary>Whether one of the worker's own instances can stand in for the one that was sent.</summary>
    public bool AreAlike(T one, T other) =>
        Array.TrueForAll(settings, setting => setting.Get(one).AsSpan().SequenceEqual(setting.Get(other)));

    protected sealed override bool HasIdentity(T value) => !ReferenceEquals(value, _wellKnown[0]);

    protected sealed override void WriteContents(ref WireWriter writer, T value, WriteContext context)
    {
        if (!writer.TryWriteInstance(value, _wellKnown))
            WriteOther(ref writer, value, context);
    }

    protected sealed override T ReadContents(ref WireReader reader, ReadContext context) =>
        reader.ReadInstance(_wellKnown) ?? ReadOther(ref reader, context);

    protected abstract void WriteOther(ref WireWriter writer, T value, WriteContext context);

    protected abstract T ReadOther(ref WireReader reader, ReadContext context);

    protected void WriteSettings(ref WireWriter writer, T value, WriteContext context)
    {
        writer.WriteArrayHeader(settings.Length);
        foreach (var setting in settings)
            Formatters.String.WriteMany(ref writer, setting.Get(value), context);
    }

    protected void ReadSettings(ref WireReader reader, T target, ReadContext context)
    {
        reader.ReadArrayOf(settings.Length);
        foreach (var setting in settings)
        {
            string[] sent = Formatters.String.ReadMany(ref reader, context)!;
            if (sent.AsSpan().SequenceEqual(setting.Get(target)))
                continue;

            setting.Set(target, sent);
            if (!sent.AsSpan().SequenceEqual(setting.Get(target)))
                throw context.Refuse("its culture has a calendar or another setting that this machine's culture data does not allow.");
        }
    }

    protected static CultureInfo NewCulture(string name, bool useUserOverride, ReadContext context)
    {
        try
        {
            return new CultureInfo(name, useUserOverride);
        }
        catch (CultureNotFoundException)
        {
            throw context.Refuse("this machine does not have its culture. Install ICU, and turn InvariantGlobalization off.");
        }
    }
}

/// <summary><c>[name, kind, takes the user's overrides, settings, number format, date format]</c>.</summary>
internal sealed class CultureFormatter() : SettingsFormatter<CultureInfo>(CultureInfo.InvariantCulture, CultureSettings.OfCulture)
{
    public static readonly CultureFormatter Instance = new();

    private enum Kind : byte
    {
        Mutable = 0,
        ReadOnly = 1,

        /// <summary>The one instance that <see cref="CultureInfo.GetCultureInfo(string)"/> gives.</summary>
        Cached = 2,
    }

    protected override void WriteOther(ref WireWriter writer, CultureInfo value, WriteContext context)
    {
        context.RequireExact(value);

        // Unlike Name, this keeps an alternative sort order, as in de-DE_phoneb.
        var name = value.ToString();
        var kind = !value.IsReadOnly ? Kind.Mutable
            : ReferenceEquals(value, CultureInfo.GetCultureInfo(name)) ? Kind.Cached
            : Kind.ReadOnly;
        writer.WriteArrayHeader(6);
        writer.Write(name);
        writer.Write((byte)kind);
        writer.Write(value.UseUserOverride);
        WriteSettings(ref writer, value, context);
        NumberFormatFormatter.Instance.Write(ref writer, value.NumberFormat, context);
        DateTimeFormatFormatter.Instance.Write(ref writer, value.DateTimeFormat, context);
    }

    protected override CultureInfo ReadOther(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(6);
        var name = reader.ReadText();
        var kind = (Kind)reader.ReadByte();
        var culture = NewCulture(name, reader.ReadBoolean(), context);
        ReadSettings(ref reader, culture, context);
        culture.NumberFormat = NumberFormatFormatter.Instance.Read(ref reader, context)!;
        culture.DateTimeFormat = DateTimeFormatFormatter.Instance.Read(ref reader, context)!;
        return kind switch
        {
            Kind.Mutable => culture,
            Kind.Cached when CultureInfo.GetCultureInfo(name) is var own && HaveSameFormats(own, culture) => own,
            Kind.Cached or Kind.ReadOnly => CultureInfo.ReadOnly(culture),
            _ => throw context.Corrupt(),
        };
    }

    private bool HaveSameFormats(CultureInfo one, CultureInfo other) => AreAlike(one, other)
        && NumberFormatFormatter.Instance.AreAlike(one.NumberFormat, other.NumberFormat)
        && DateTimeFormatFormatter.Instance.AreAlike(one.DateTimeFormat, other.DateTimeFormat);
}

/// <summary><c>[settings, is read-only]</c>.</summary>
internal sealed class NumberFormatFormatter()
    : SettingsFormatter<NumberFormatInfo>(NumberFormatInfo.InvariantInfo, CultureSettings.OfNumbers)
{
    public static readonly NumberFormatFormatter Instance = new();

    protected override void WriteOther(ref WireWriter writer, NumberFormatInfo value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        WriteSettings(ref writer, value, context);
        writer.Write(value.IsReadOnly);
    }

    protected override NumberFormatInfo ReadOther(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        var format = new NumberFormatInfo();
        ReadSettings(ref reader, format, context);
        return reader.ReadBoolean() ? NumberFormatInfo.ReadOnly(format) : format;
    }
}

/// <summary><c>[the culture that it started from, settings, is read-only]</c>.</summary>
internal sealed class DateTimeFormatFormatter()
    : SettingsFormatter<DateTimeFormatInfo>(DateTimeFormatInfo.InvariantInfo, CultureSettings.OfDates)
{
    public static readonly DateTimeFormatFormatter Instance = new();

    protected override void WriteOther(ref WireWriter writer, DateTimeFormatInfo value, WriteContext context)
    {
        if (value.Calendar.GetType().Assembly != typeof(Calendar).Assembly)
            throw context.Subclass(value.Calendar, typeof(Calendar));

        writer.WriteArrayHeader(3);
        writer.Write(CultureSettings.OriginOf(value));
        WriteSettings(ref writer, value, context);
        writer.Write(value.IsReadOnly);
    }

    protected override DateTimeFormatInfo ReadOther(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(3);
        var format = NewCulture(reader.ReadText(), useUserOverride: false, context).DateTimeFormat;
        ReadSettings(ref reader, format, context);
        return reader.ReadBoolean() ? DateTimeFormatInfo.ReadOnly(format) : format;
    }
}
