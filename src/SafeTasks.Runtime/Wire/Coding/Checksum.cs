using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>The last item of a stored closure: the CRC-32C of all bytes before it, always as a 32-bit MessagePack integer.</summary>
internal static class Checksum
{
    public const int Length = 1 + sizeof(uint);

    /// <summary>The state before the first byte. The checksum is the complement of that after the last.</summary>
    public const uint Start = uint.MaxValue;

    /// <summary>What a message ends in until it is sealed.</summary>
    public static ReadOnlySpan<byte> Blank => [MessagePackCode.UInt32, 0, 0, 0, 0];

    public static void Seal(Span<byte> message) => Seal(message, Advance(Start, message[..^Length]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Seal(Span<byte> message, uint state) => BinaryPrimitives.WriteUInt32BigEndian(message[^sizeof(uint)..], ~state);

    public static bool Holds(ReadOnlySpan<byte> message) => message.Length > Length && Holds(message, Advance(Start, message[..^Length]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(ReadOnlySpan<byte> message, uint state) =>
        message[^Length] == MessagePackCode.UInt32 && BinaryPrimitives.ReadUInt32BigEndian(message[^sizeof(uint)..]) == ~state;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Advance(uint state, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            state = BitOperations.Crc32C(state, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        if (bytes.Length >= sizeof(uint))
        {
            state = BitOperations.Crc32C(state, BinaryPrimitives.ReadUInt32LittleEndian(bytes));
            bytes = bytes[sizeof(uint)..];
        }

        foreach (var item in bytes)
            state = BitOperations.Crc32C(state, item);
        return state;
    }
}

/// <summary>Takes a checksum past bytes that are known beforehand, in the same time however many they are.</summary>
/// <remarks>A CRC is linear, so each four bits of the state add a share of their own to the result.</remarks>
internal readonly struct ChecksumLeap
{
    private const int Digits = 8, Values = 16;

    private readonly uint[] _shares = new uint[Digits * Values];
    private readonly uint _fromZero;

    public ChecksumLeap(ReadOnlySpan<byte> bytes)
    {
        _fromZero = Checksum.Advance(0, bytes);
        for (var i = 0; i < _shares.Length; i++)
            _shares[i] = Checksum.Advance((uint)(i % Values) << (4 * (i / Values)), bytes) ^ _fromZero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint From(uint state)
    {
        var shares = _shares.AsSpan(0, Digits * Values);
        return _fromZero
            ^ Share(shares, state, 0) ^ Share(shares, state, 1) ^ Share(shares, state, 2) ^ Share(shares, state, 3)
            ^ Share(shares, state, 4) ^ Share(shares, state, 5) ^ Share(shares, state, 6) ^ Share(shares, state, 7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Share(Span<uint> shares, uint state, int digit) =>
        shares[(digit * Values) + (int)((state >> (4 * digit)) % Values)];
}
