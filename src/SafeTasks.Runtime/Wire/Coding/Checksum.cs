using System.Buffers.Binary;
using System.Numerics;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>The last item of a stored closure: the CRC-32C of all bytes before it, always as a 32-bit MessagePack integer.</summary>
internal static class Checksum
{
    public const int Length = 1 + sizeof(uint);

    /// <summary>What a message ends in until it is sealed.</summary>
    public static ReadOnlySpan<byte> Blank => [MessagePackCode.UInt32, 0, 0, 0, 0];

    public static void Seal(Span<byte> message) => BinaryPrimitives.WriteUInt32BigEndian(message[^sizeof(uint)..], Of(message[..^Length]));

    public static bool Holds(ReadOnlySpan<byte> message) => message.Length > Length
        && message[^Length] == MessagePackCode.UInt32
        && BinaryPrimitives.ReadUInt32BigEndian(message[^sizeof(uint)..]) == Of(message[..^Length]);

    private static uint Of(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var item in bytes)
            crc = BitOperations.Crc32C(crc, item);
        return ~crc;
    }
}
