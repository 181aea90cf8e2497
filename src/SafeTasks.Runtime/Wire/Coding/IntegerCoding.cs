using System.Numerics;
using System.Runtime.CompilerServices;
using MessagePack;
using static System.Buffers.Binary.BinaryPrimitives;

namespace SafeTasks.Serialization;

/// <summary>MessagePack's integers. One from -32 to 127 is its own code, and any other follows a code that gives its size.</summary>
internal static class IntegerCoding
{
    public const int LongestLength = 1 + sizeof(long);

    private static ReadOnlySpan<byte> LogOfSize => [0, 1, 2, 2, 3, 3, 3, 3];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsOwnCode(long value) => value is >= MessagePackRange.MinFixNegativeInt and <= MessagePackRange.MaxFixPositiveInt;

    /// <summary>Writes an integer that is not its own code into room for the longest, and returns the rest of the room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<byte> WriteWide(long value, Span<byte> free)
    {
        // A negative number needs one more bit, for its sign. Each signed code lies the same way after its unsigned one.
        var sign = value >> 63;
        var bits = (ulong)(value ^ sign) << -(int)sign;
        var signed = (int)sign & (MessagePackCode.Int8 - MessagePackCode.UInt8);

        // Sizes follow no pattern, so a branch on one would often be mispredicted.
        var log = LogOfSize[BitOperations.Log2(bits) / 8];
        WriteInt64BigEndian(free[1..LongestLength], value << -(8 << log));
        free[0] = (byte)(MessagePackCode.UInt8 + signed + log);
        return free[(1 + (1 << log))..];
    }

    /// <summary>Reads an integer that is not its own code. The length is zero if the bytes hold no whole <c>long</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (long Value, int Length) ReadWide(ReadOnlySpan<byte> bytes) => bytes.Length < 2 ? default : bytes[0] switch
    {
        MessagePackCode.UInt8 => (bytes[1], 2),
        MessagePackCode.Int8 => ((sbyte)bytes[1], 2),
        MessagePackCode.UInt16 when bytes.Length >= 3 => (ReadUInt16BigEndian(bytes[1..3]), 3),
        MessagePackCode.Int16 when bytes.Length >= 3 => (ReadInt16BigEndian(bytes[1..3]), 3),
        MessagePackCode.UInt32 when bytes.Length >= 5 => (ReadUInt32BigEndian(bytes[1..5]), 5),
        MessagePackCode.Int32 when bytes.Length >= 5 => (ReadInt32BigEndian(bytes[1..5]), 5),
        MessagePackCode.UInt64 when bytes.Length >= 9 && (sbyte)bytes[1] >= 0 => (ReadInt64BigEndian(bytes[1..9]), 9),
        MessagePackCode.Int64 when bytes.Length >= 9 => (ReadInt64BigEndian(bytes[1..9]), 9),
        _ => (0L, 0),
    };
}
