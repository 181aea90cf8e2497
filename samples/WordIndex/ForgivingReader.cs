using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace WordIndex;

/// <summary>Reads what text a file has. An index is better off with a guess and a warning than without the file.</summary>
internal sealed class ForgivingReader(string path)
{
    private const int HeadBytes = 64 * 1024;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32 comes before UTF-16 because its mark starts with the other's.
    private static readonly Encoding[] WideEncodings =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>What was wrong with the lines that have been read.</summary>
    public string? Problem { get; private set; }

    public IEnumerable<string> ReadLines()
    {
        // Pipes and devices have no length either, and opening one could wait for ever.
        if (new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length == 0)
            yield break;

        using var file = File.OpenRead(path);
        var head = new BinaryReader(file).ReadBytes(HeadBytes);
        var wide = WideEncodings.FirstOrDefault(encoding => head.AsSpan().StartsWith(encoding.Preamble));
        if (wide is null && LooksBinary(head))
        {
            Problem = "skipped, because it is not text, or is UTF-16 without a byte-order mark";
            yield break;
        }

        // Latin-1 gives each byte as one character, so the lines can be decoded afterwards.
        file.Position = 0;
        using var reader = new StreamReader(file, wide ?? Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        while (reader.ReadLine() is { } line)
        {
            if (wide is not null && line.AsSpan().ContainsAny('\0', '\uFFFD'))
                Problem = $"it has bytes that are not {wide.WebName} text, which were left out";

            yield return wide is null ? Decode(Encoding.Latin1.GetBytes(line)) : line;
        }
    }

    /// <summary>Text has few control bytes beyond those for layout. A run of NULs, as a crash leaves in a log, counts as one.</summary>
    private static bool LooksBinary(byte[] head)
    {
        var controls = head.Where((b, i) => b is < 7 or (> 13 and < 32 and not 27) && !(b == 0 && i > 0 && head[i - 1] == 0)).Count();
        return controls > 2 + (head.Length / 100) || head.AsSpan().Count((byte)0) > head.Length / 2;
    }

    /// <summary>Keeps what is valid UTF-8, so that one stray byte does not garble the rest.</summary>
    private string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes) && !bytes.Contains((byte)0))
            return Encoding.UTF8.GetString(bytes);

        Problem = "it has bytes that are not UTF-8 text, which were read as Windows-1252";
        var text = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            text.Append(isValid ? rune.ToString() : Windows1252.GetString(bytes[..length]));
            bytes = bytes[length..];
        }

        return text.ToString();
    }
}
