using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A MessagePack timestamp for UTC. A timestamp would convert any other kind, so those keep their own ticks.</summary>
internal sealed class DateTimeFormatter : Formatter<DateTime>
{
    public static readonly DateTimeFormatter Instance = new();

    private const ulong TicksMask = (1UL << 62) - 1;

    public override void Write(ref MessagePackWriter writer, DateTime value, WriteContext context)
    {
        if (value.Kind == DateTimeKind.Utc)
        {
            writer.Write(value);
            return;
        }

        // The raw bits also say which of a repeated daylight-saving hour a local time is in, which no property shows.
        writer.WriteExtensionFormatHeader(new ExtensionHeader((sbyte)Extension.DateTime, sizeof(ulong)));
        BinaryPrimitives.WriteUInt64LittleEndian(writer.GetSpan(sizeof(ulong)), Unsafe.BitCast<DateTime, ulong>(value));
        writer.Advance(sizeof(ulong));
    }

    public override DateTime Read(ref MessagePackReader reader, ReadContext context)
    {
        var header = reader.ReadExtensionFormatHeader();
        if (header.TypeCode != (sbyte)Extension.DateTime)
            return reader.ReadDateTime(header);

        var bits = BinaryPrimitives.ReadUInt64LittleEndian(reader.ReadRaw(header.Length).AsSpan());
        context.Require((bits & TicksMask) <= (ulong)DateTime.MaxValue.Ticks);
        return Unsafe.BitCast<ulong, DateTime>(bits);
    }
}

/// <summary>The clock time written as if it were UTC, then the offset in minutes.</summary>
internal sealed class DateTimeOffsetFormatter : Formatter<DateTimeOffset>
{
    public static readonly DateTimeOffsetFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, DateTimeOffset value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        writer.Write(new DateTime(value.Ticks, DateTimeKind.Utc));
        writer.Write(value.TotalOffsetMinutes);
    }

    public override DateTimeOffset Read(ref MessagePackReader reader, ReadContext context)
    {
        context.Require(reader.ReadArrayHeader() == 2);
        return new DateTimeOffset(reader.ReadDateTime().Ticks, TimeSpan.FromMinutes(reader.ReadInt16()));
    }
}

internal sealed class DateOnlyFormatter : Formatter<DateOnly>
{
    public static readonly DateOnlyFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, DateOnly value, WriteContext context) => writer.Write(value.DayNumber);

    public override DateOnly Read(ref MessagePackReader reader, ReadContext context) => DateOnly.FromDayNumber(reader.ReadInt32());
}

internal sealed class TimeOnlyFormatter : Formatter<TimeOnly>
{
    public static readonly TimeOnlyFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, TimeOnly value, WriteContext context) => writer.Write(value.Ticks);

    public override TimeOnly Read(ref MessagePackReader reader, ReadContext context) => new(reader.ReadInt64());
}

internal sealed class TimeSpanFormatter : Formatter<TimeSpan>
{
    public static readonly TimeSpanFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, TimeSpan value, WriteContext context) => writer.Write(value.Ticks);

    public override TimeSpan Read(ref MessagePackReader reader, ReadContext context) => new(reader.ReadInt64());
}
