using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A MessagePack timestamp for UTC. A timestamp would convert any other kind, so those keep their own ticks.</summary>
internal sealed class DateTimeFormatter : WireFormatter<DateTime>
{
    public static readonly DateTimeFormatter Instance = new();

    private const ulong TicksMask = (1UL << 62) - 1;

    public override void Write(ref WireWriter writer, DateTime value, WriteContext context)
    {
        if (value.Kind == DateTimeKind.Utc)
        {
            Timestamp.Write(ref writer, value.Ticks);
            return;
        }

        // The raw bits also say which of a repeated daylight-saving hour a local time is in, which no property shows.
        var free = writer.GetSpan(2 + sizeof(ulong));
        free[0] = MessagePackCode.FixExt8;
        free[1] = (byte)Extension.DateTime;
        BinaryPrimitives.WriteUInt64LittleEndian(free[2..], Unsafe.BitCast<DateTime, ulong>(value));
        writer.Advance(2 + sizeof(ulong));
    }

    public override DateTime Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadExtension(Extension.Timestamp, out var payload))
            return new DateTime(Timestamp.TicksOf(payload, context), DateTimeKind.Utc);

        context.Require(reader.TryReadExtension(Extension.DateTime, out payload) && payload.Length == sizeof(ulong));
        var bits = BinaryPrimitives.ReadUInt64LittleEndian(payload);
        context.Require((bits & TicksMask) <= (ulong)DateTime.MaxValue.Ticks);
        return Unsafe.BitCast<ulong, DateTime>(bits);
    }
}

/// <summary>The clock time written as if it were UTC, then the offset in minutes.</summary>
internal sealed class DateTimeOffsetFormatter : WireFormatter<DateTimeOffset>
{
    public static readonly DateTimeOffsetFormatter Instance = new();

    public override void Write(ref WireWriter writer, DateTimeOffset value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        Timestamp.Write(ref writer, value.Ticks);
        writer.Write(value.TotalOffsetMinutes);
    }

    public override DateTimeOffset Read(ref WireReader reader, ReadContext context)
    {
        context.Require(reader.ReadArrayHeader() == 2);
        context.Require(reader.TryReadExtension(Extension.Timestamp, out var clock));
        return new DateTimeOffset(Timestamp.TicksOf(clock, context), TimeSpan.FromMinutes(reader.ReadInt16()));
    }
}

internal sealed class DateOnlyFormatter : WireFormatter<DateOnly>
{
    public static readonly DateOnlyFormatter Instance = new();

    public override void Write(ref WireWriter writer, DateOnly value, WriteContext context) => writer.Write(value.DayNumber);

    public override DateOnly Read(ref WireReader reader, ReadContext context) => DateOnly.FromDayNumber(reader.ReadInt32());
}

internal sealed class TimeOnlyFormatter : WireFormatter<TimeOnly>
{
    public static readonly TimeOnlyFormatter Instance = new();

    public override void Write(ref WireWriter writer, TimeOnly value, WriteContext context) => writer.Write(value.Ticks);

    public override TimeOnly Read(ref WireReader reader, ReadContext context) => new(reader.ReadInt64());
}

internal sealed class TimeSpanFormatter : WireFormatter<TimeSpan>
{
    public static readonly TimeSpanFormatter Instance = new();

    public override void Write(ref WireWriter writer, TimeSpan value, WriteContext context) => writer.Write(value.Ticks);

    public override TimeSpan Read(ref WireReader reader, ReadContext context) => new(reader.ReadInt64());
}
