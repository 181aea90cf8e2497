using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SafeTasks.Engine;

/// <summary>Hashes with well-mixed bits that differ from process to process, so that no choice of rows crowds the index.</summary>
internal static class KeyHash
{
    public const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private static readonly ulong Seed = (ulong)Random.Shared.NextInt64();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Of<TKey>(TKey key) => (uint)Mix(key is string text ? Of(text) : Mix(Seed ^ (uint)(key?.GetHashCode() ?? 0)));

    /// <summary>Slower, but tells apart most keys that share a hash code, as two numbers packed into a long do.</summary>
    public static uint ThoroughlyOf<TKey>(TKey key) => (uint)Mix(Mix(Seed ^ StableHash.Of(key)) ^ Of(key));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value) => Math.BigMul(value, GoldenRatio, out var low) ^ low;

    // Eight bytes at a time, where string.GetHashCode takes four and is a large part of counting words.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Of(string text)
    {
        var bytes = MemoryMarshal.AsBytes(text.AsSpan());
        var hash = Seed * (uint)(bytes.Length + 1);
        if (bytes.Length < sizeof(ulong))
            return text.Length == 0 ? hash : hash ^ text[0] ^ ((ulong)text[text.Length / 2] << 16) ^ ((ulong)text[^1] << 32);

        for (var rest = bytes; rest.Length > sizeof(ulong); rest = rest[sizeof(ulong)..])
            hash = Mix(hash ^ MemoryMarshal.Read<ulong>(rest));

        return hash ^ MemoryMarshal.Read<ulong>(bytes[^sizeof(ulong)..]);
    }
}
