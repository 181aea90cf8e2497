using System.Text;

namespace SafeTasks.Engine.Files;

/// <summary>Tells how a file is encoded. Every encoding from here throws on bytes that are not its own.</summary>
internal static class TextEncodings
{
    /// <summary>How much of a file's start is looked at.</summary>
    public const int HeadBytes = 1024;

    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    // UTF-32 comes before UTF-16, because its mark begins with the other's.
    private static readonly Encoding[] Marked =
    [
        Utf8,
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
    ];

    // Shift JIS, GBK, Korean, Big5, the EUC family and GB18030: no shift states, and no line ending inside another character.
    private static readonly int[] CuttableMultiByte = [932, 936, 949, 950, 20932, 51932, 51936, 51949, 54936];

    /// <summary>The number by which a worker finds this encoding.</summary>
    /// <exception cref="ArgumentException">It is not one of .NET's own.</exception>
    public static int CodePageOf(Encoding encoding)
    {
        var maker = encoding.GetType().Assembly;
        var isBuiltIn = maker == typeof(Encoding).Assembly || maker == typeof(CodePagesEncodingProvider).Assembly;
        return isBuiltIn && Find(encoding.CodePage) is not null
            ? encoding.CodePage
            : throw new ArgumentException(
                $"Workers find an encoding by its code page, and {encoding.GetType()} is not one that .NET gives for a code page.",
                nameof(encoding));
    }

    public static Encoding Strict(int codePage) =>
        Find(codePage) ?? throw new InvalidDataException($"The worker has no encoding for code page {codePage}.");

    /// <summary>
    /// What the caller asked invalid bytes to be read as, if anything. <see cref="Encoding.UTF8"/> and its like replace them unasked, but
    /// cannot be changed: an encoding with a chosen fallback is a copy. Latin-1 takes any bytes, so it does in a file with a mark too.
    /// </summary>
    public static string? ReplacementOf(Encoding encoding) =>
        encoding is { IsReadOnly: false, DecoderFallback: DecoderReplacementFallback chosen } ? chosen.DefaultString
        : encoding.CodePage == Encoding.Latin1.CodePage && encoding.DecoderFallback is not DecoderExceptionFallback ? "\uFFFD"
        : null;

    public static bool IsUnicode(Encoding encoding) => encoding is UTF8Encoding or UnicodeEncoding or UTF32Encoding;

    /// <summary>In the multi-byte encodings that can be cut. A decoder's fallback cannot give back a NUL, so that does not count.</summary>
    public static bool IsNeverInsideCharacter(byte unit) => unit is > 0 and < (byte)'0';

    /// <summary>Whether the bytes of a line's ending show where it is, and decoding can begin there without the bytes before.</summary>
    public static bool CanCut(Encoding encoding, string? separator = null)
    {
        var ending = encoding.GetBytes(separator ?? "");
        return encoding.GetString(ending) == (separator ?? "")
            && (encoding.IsSingleByte || IsUnicode(encoding)
                || (CuttableMultiByte.Contains(encoding.CodePage) && ending.All(IsNeverInsideCharacter)));
    }

    /// <summary>The encoding of a text that begins with <paramref name="head"/>, and the length of its byte-order mark.</summary>
    public static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> head, FileRange range)
    {
        foreach (var encoding in Marked)
        {
            if (head.StartsWith(encoding.Preamble))
                return (encoding, encoding.Preamble.Length);
        }

        if (range.CodePage is { } codePage)
            return (Strict(codePage), 0);

        var hasOwnNuls = range.Separator?.Contains('\0') == true;
        return hasOwnNuls || !LooksWide(head) ? (Utf8, 0) : throw new InvalidDataException(
            $"'{range.File.Path}' looks like UTF-16 or UTF-32 without a byte-order mark. Pass its encoding: " +
            "Encoding.Unicode for the UTF-16 that Windows writes, or Encoding.UTF8 if its NULs belong to the text.");
    }

    /// <summary>Whether UTF-8 text that begins so would be taken for something else, unless a byte-order mark is put before it.</summary>
    public static bool NeedsMark(ReadOnlySpan<byte> start)
    {
        var head = start[..Math.Min(start.Length, HeadBytes)];
        return head.StartsWith(Utf8.Preamble) || LooksWide(head) || BinaryFormats.Describe(head) is not null;
    }

    /// <summary>Such text is often valid UTF-8 too, with a NUL beside each line feed, or beside each letter.</summary>
    private static bool LooksWide(ReadOnlySpan<byte> head)
    {
        const int MinSigns = 4;
        if (!head.Contains((byte)0))
            return false;

        var runsOfNuls = 0;
        for (var i = 0; i < head.Length; i++)
        {
            var followsNul = i > 0 && head[i - 1] == 0;
            if (head[i] == '\n' && !followsNul && head[(i + 1)..] is not [0, ..])
                return false;

            if (head[i] == 0 && !followsNul)
                runsOfNuls++;
        }

        return runsOfNuls >= MinSigns && (head.Contains((byte)'\n') || runsOfNuls * 5 >= head.Length);
    }

    private static Encoding? Find(int codePage)
    {
        try
        {
            var encoding = (Encoding)(CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage)).Clone();
            encoding.DecoderFallback = DecoderFallback.ExceptionFallback;
            return encoding;
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }
}
