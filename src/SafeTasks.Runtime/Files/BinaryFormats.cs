namespace SafeTasks.Engine.Files;

/// <summary>Knows archives and other files that are taken for text by mistake. Each sign holds bytes that no text begins with.</summary>
internal static class BinaryFormats
{
    private const string Unpack = "Unpack it first. Only gzip is unpacked as it is read.";
    private const string Export = "Export its rows as text first.";

    /// <summary>What a file that begins with <paramref name="head"/> is and what to do about it, or null if it may be text.</summary>
    public static string? Describe(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => null,
        [0x50, 0x4B, 3, 4, ..] when head.IndexOf("[Content_Types].xml"u8) >= 0 => $"an Office document, such as .xlsx. {Export}",
        [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] or [0x50, 0x4B, 7, 8, ..] => $"a zip archive, or a workbook. {Unpack}",
        [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C, ..] => $"a 7z archive. {Unpack}",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..] => $"an xz archive. {Unpack}",
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => $"a zstd archive. {Unpack}",
        [0x04, 0x22, 0x4D, 0x18, ..] => $"an lz4 archive. {Unpack}",
        [0xFF, 6, 0, 0, 0x73, 0x4E, ..] => $"a snappy archive. {Unpack}",
        [0x1F, 0x9D, >= 0x89 and <= 0x90, ..] => $"a .Z archive. {Unpack}",
        [0x1F, 0x8B, 8, ..] => "a gzip archive within another. Unpack the outer one first.",
        [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, ..] => $"an Office document, such as .xls. {Export}",
        _ when head.StartsWith("Rar!\x1A\x07"u8) => $"a rar archive. {Unpack}",
        _ when head.StartsWith("PAR1\x15"u8) => $"a Parquet file. {Export}",
        _ when head.StartsWith("ARROW1\0\0"u8) => $"an Arrow file. {Export}",
        _ when head.StartsWith("Obj\x01"u8) && head.IndexOf("\u0016avro.schema"u8) >= 0 => $"an Avro file. {Export}",
        _ when head.StartsWith("SQLite format 3\0"u8) => $"an SQLite database. {Export}",
        _ when IsBzip2(head) => $"a bzip2 archive. {Unpack}",
        _ when IsTar(head) => $"a tar archive. {Unpack}",
        _ => null,
    };

    /// <summary>Its signature is all letters, but the first block goes on with a checksum and then a number below 900,000.</summary>
    private static bool IsBzip2(ReadOnlySpan<byte> head) =>
        head is [0x42, 0x5A, 0x68, >= 0x31 and <= 0x39, .. var block]
        && block is [0x31, 0x41, 0x59, 0x26, 0x53, 0x59, _, _, _, _, < 8, ..] or [0x17, 0x72, 0x45, 0x38, 0x50, 0x90, ..];

    /// <summary>The oldest kind has no signature, but every kind has the sum of the header's bytes, in octal.</summary>
    private static bool IsTar(ReadOnlySpan<byte> head)
    {
        const int HeaderBytes = 512;
        const int SumStart = 148;
        const int SumBytes = 8;
        if (head.Length < HeaderBytes || !head[..HeaderBytes].Contains((byte)0))
            return false;

        var digits = head.Slice(SumStart, SumBytes).Trim(" \0"u8);
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange((byte)'0', (byte)'7'))
            return false;

        var stated = 0;
        foreach (var digit in digits)
            stated = (stated * 8) + digit - '0';

        var sum = 0;
        for (var i = 0; i < HeaderBytes; i++)
            sum += i is >= SumStart and < SumStart + SumBytes ? ' ' : head[i];

        return sum == stated;
    }
}
