using CsCheck;

namespace SafeTasks.Serialization.Tests;

internal static class Damage
{
    /// <summary>Headers that announce far more than follows, and other bytes that start something.</summary>
    private static readonly byte[][] Openings =
    [
        [0xDD, 0x7F, 0xFF, 0xFF, 0xFF], [0xDF, 0x7F, 0xFF, 0xFF, 0xFF], [0xDB, 0xFF, 0xFF, 0xFF, 0xFF], [0xC6, 0x7F, 0xFF, 0xFF, 0xF0],
        [0xC9, 0x7F, 0xFF, 0xFF, 0xFF, 70], [0xDC, 0x01, 0x00], [0xD2, 0x7F, 0xFF, 0xFF, 0xFF], [0xD2, 0x80, 0, 0, 0],
        [0xC0], [0xC1], [0x90],
        [0x92, 0xD4, 71, 4], [0x92, 0xD5, 71, 3, 2], [0xC7, 0, 71], [0xC7, 0, 72], [0xD4, 74, 0], [0xC7, 0, 75], [0xC7, 0, 79],
    ];

    /// <summary>The bytes after one to three changes, which may cancel out.</summary>
    public static byte[] Do(byte[] bytes, PCG random) =>
        Enumerable.Range(0, 1 + random.Below(3)).Aggregate(bytes, (damaged, _) => Mutate(damaged, random));

    private static byte[] Mutate(byte[] bytes, PCG random)
    {
        var at = random.Below(bytes.Length);
        var end = Math.Min(bytes.Length, at + 1 + random.Below(8));
        return random.Below(6) switch
        {
            0 => [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Below(8))), .. bytes[(at + 1)..]],
            1 => [.. bytes[..at], random.Draw(Gen.Byte), .. bytes[(at + 1)..]],
            2 => [.. bytes[..at], .. random.Pick(Openings), .. bytes[(at + 1)..]],
            3 => [.. bytes[..at], .. random.Pick(Openings), .. bytes[at..]],
            4 => [.. bytes[..at], .. bytes[end..]],
            _ => [.. bytes[..end], .. bytes[at..]],
        };
    }
}
