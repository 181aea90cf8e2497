using System.Buffers.Binary;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>MessagePack's timestamp: seconds since 1970 and nanoseconds, in 4, 8 or 12 bytes.</summary>
internal static class Timestamp
{
    private const int SecondsBits = 34;
    private const int NanosecondsPerSecond = 1_000_000_000;
    private const long EpochSeconds = 62_135_596_800;
    private const long LastSecond = 253_402_300_799;

    public static void Write(ref WireWriter writer, long ticks)
    {
        var (wholeSeconds, fraction) = Math.DivRem((ulong)ticks, TimeSpan.TicksPerSecond);
        var seconds = (long)wholeSeconds - EpochSeconds;
        var nanoseconds = fraction * TimeSpan.NanosecondsPerTick;
        if (seconds >> SecondsBits != 0)
        {
            WriteWide(ref writer, seconds, (uint)nanoseconds);
            return;
        }

        var packed = (nanoseconds << SecondsBits) | (ulong)seconds;
        var isShort = packed <= uint.MaxValue;
        var free = writer.GetSpan(2 + sizeof(ulong));
        free[0] = isShort ? MessagePackCode.FixExt4 : MessagePackCode.FixExt8;
        free[1] = unchecked((byte)Extension.Timestamp);
        BinaryPrimitives.WriteUInt64BigEndian(free[2..], isShort ? packed << 32 : packed);
        writer.Advance(2 + (isShort ? sizeof(uint) : sizeof(ulong)));
    }

    /// <summary>The ticks in a timestamp's payload.</summary>
    public static long TicksOf(ReadOnlySpan<byte> payload, ReadContext context)
    {
        long seconds;
        ulong nanoseconds;
        if (payload.Length == sizeof(uint) + sizeof(long))
        {
            nanoseconds = BinaryPrimitives.ReadUInt32BigEndian(payload);
            seconds = BinaryPrimitives.ReadInt64BigEndian(payload[sizeof(uint)..]);
        }
        else
        {
            var packed = payload.Length switch
            {
                sizeof(uint) => BinaryPrimitives.ReadUInt32BigEndian(payload),
                sizeof(ulong) => BinaryPrimitives.ReadUInt64BigEndian(payload),
                _ => throw context.Corrupt(),
            };
            nanoseconds = packed >> SecondsBits;
            seconds = (long)(packed & ((1UL << SecondsBits) - 1));
        }

        context.Require(seconds is >= -EpochSeconds and <= LastSecond && nanoseconds < NanosecondsPerSecond);
        return ((seconds + EpochSeconds) * TimeSpan.TicksPerSecond) + (long)(nanoseconds / TimeSpan.NanosecondsPerTick);
    }

    private static void WriteWide(ref WireWriter writer, long seconds, uint nanoseconds)
    {
        Span<byte> payload = stackalloc byte[sizeof(uint) + sizeof(long)];
        BinaryPrimitives.WriteUInt32BigEndian(payload, nanoseconds);
        BinaryPrimitives.WriteInt64BigEndian(payload[sizeof(uint)..], seconds);
        writer.WriteExtension(Extension.Timestamp, payload);
    }
}
