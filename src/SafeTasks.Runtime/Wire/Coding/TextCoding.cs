using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>UTF-8, except for a string with a lone surrogate, which only UTF-16 can hold.</summary>
internal static class TextCoding
{
    private const int MostBytesPerChar = 3;

    /// <summary>Enough that writing a header never makes the buffer grow.</summary>
    private const int RoomForHeader = 16;

    /// <summary>A longer string is measured first, so that it does not take three times its room.</summary>
    private const int LongestUnmeasured = byte.MaxValue;

    /// <summary>Text of up to this many bytes is checked and decoded in one pass, on the stack.</summary>
    private const int LongestOnStack = 128;

    public static void Write(ref WireWriter writer, string text, string? member)
    {
        if (text.Length > LongestUnmeasured)
        {
            WriteMeasured(ref writer, text, member);
            return;
        }

        // The text goes after the header that it would have as ASCII.
        var free = writer.GetSpan(RoomForHeader + (MostBytesPerChar * text.Length), member);
        var start = HeaderLength(text.Length);
        if (Ascii.FromUtf16(text, free[start..], out var length) == OperationStatus.Done)
        {
            WriteHeader(free, length);
            writer.Advance(start + length);
        }
        else
        {
            WriteBeyondAscii(ref writer, text, free, length, member);
        }
    }

    public static string Read(ref WireReader reader, string? member)
    {
        var isShort = reader.Rest is [>= MessagePackCode.MinFixStr and <= MessagePackCode.MaxFixStr, ..];
        if (!isShort && ReadUtf16(ref reader, member) is { } text)
            return text;

        var utf8 = reader.ReadUtf8(member);
        return Ascii.IsValid(utf8) ? Encoding.Latin1.GetString(utf8) : FromUtf8(utf8) ?? throw reader.Corrupt(member);
    }

    /// <summary>Goes on after the ASCII that has been copied, and moves the text if it turns out to need a longer header.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteBeyondAscii(ref WireWriter writer, string text, Span<byte> free, int copied, string? member)
    {
        var start = HeaderLength(text.Length);
        var status = Utf8.FromUtf16(text.AsSpan(copied), free[(start + copied)..], out _, out var added, replaceInvalidSequences: false);
        if (status != OperationStatus.Done)
        {
            WriteUtf16(ref writer, text, member);
            return;
        }

        var length = copied + added;
        var headerLength = HeaderLength(length);
        if (headerLength != start)
            free.Slice(start, length).CopyTo(free[headerLength..]);
        WriteHeader(free, length);
        writer.Advance(headerLength + length);
    }

    private static string? ReadUtf16(ref WireReader reader, string? member)
    {
        if (!reader.TryReadExtension(Extension.Utf16String, out var utf16, member))
            return null;
        return utf16.Length % 2 == 0 ? FromUtf16(utf16) : throw reader.Corrupt(member);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int HeaderLength(int length) => length switch
    {
        <= MessagePackRange.MaxFixStringLength => 1,
        <= byte.MaxValue => 1 + sizeof(byte),
        _ => 1 + sizeof(ushort),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteHeader(Span<byte> header, int length)
    {
        if (length <= MessagePackRange.MaxFixStringLength)
        {
            header[0] = (byte)(MessagePackCode.MinFixStr | length);
        }
        else if (length <= byte.MaxValue)
        {
            header[0] = MessagePackCode.Str8;
            header[1] = (byte)length;
        }
        else
        {
            header[0] = MessagePackCode.Str16;
            BinaryPrimitives.WriteUInt16BigEndian(header[1..], (ushort)length);
        }
    }

    private static void WriteMeasured(ref WireWriter writer, string text, string? member)
    {
        var length = ByteCount(text);
        writer.GetSpan(RoomForHeader + length, member);
        var start = writer.Length;
        writer.WriteStringHeader(length);
        if (Utf8.FromUtf16(text, writer.GetSpan(length), out _, out _, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            writer.Advance(length);
            return;
        }

        writer.Rewind(start);
        WriteUtf16(ref writer, text, member);
    }

    // The longest strings have more bytes than an int can count, so they are counted by halves.
    private static int ByteCount(ReadOnlySpan<char> text)
    {
        var half = text.Length / 2;
        if (char.IsLowSurrogate(text[half]))
            half++;
        var count = (long)Encoding.UTF8.GetByteCount(text[..half]) + Encoding.UTF8.GetByteCount(text[half..]);
        return count <= Array.MaxLength ? (int)count : throw new BufferFullException();
    }

    private static void WriteUtf16(ref WireWriter writer, string text, string? member)
    {
        var bytes = new byte[2 * text.Length];
        for (var i = 0; i < text.Length; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(2 * i), text[i]);
        writer.GetSpan(bytes.Length, member);
        writer.WriteExtension(Extension.Utf16String, bytes);
    }

    private static string? FromUtf8(ReadOnlySpan<byte> utf8)
    {
        if (utf8.Length > LongestOnStack)
            return Utf8.IsValid(utf8) ? Encoding.UTF8.GetString(utf8) : null;

        Span<char> text = stackalloc char[LongestOnStack];
        var status = Utf8.ToUtf16(utf8, text, out _, out var length, replaceInvalidSequences: false);
        return status == OperationStatus.Done ? new string(text[..length]) : null;
    }

    private static string FromUtf16(ReadOnlySpan<byte> bytes) => string.Create(bytes.Length / 2, bytes, static (text, bytes) =>
    {
        for (var i = 0; i < text.Length; i++)
            text[i] = (char)BinaryPrimitives.ReadUInt16LittleEndian(bytes[(2 * i)..]);
    });
}
