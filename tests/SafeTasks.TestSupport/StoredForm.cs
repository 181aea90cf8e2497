using System.Buffers.Binary;
using System.Numerics;

namespace SafeTasks.TestSupport;

/// <summary>For tests that edit stored bytes, to reach what lies behind the checksum.</summary>
public static class StoredForm
{
    /// <summary>Writes what SafeTasks 0.2 reads: four items, which end in the captures.</summary>
    public static SafeTaskSerializerOptions Unchecked { get; } = new() { MaxFormat = 2 };

    /// <summary>The bytes with the checksum that a build which wrote them would have given them.</summary>
    public static byte[] Reseal(byte[] bytes)
    {
        var crc = bytes[..^5].Aggregate(uint.MaxValue, BitOperations.Crc32C);
        byte[] resealed = [.. bytes];
        BinaryPrimitives.WriteUInt32BigEndian(resealed.AsSpan(^4), ~crc);
        return resealed;
    }
}
