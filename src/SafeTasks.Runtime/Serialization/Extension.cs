using System.Buffers;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>MessagePack extension types, for values that MessagePack-CSharp's own layout would change. See docs/wire-format.md.</summary>
internal enum Extension : sbyte
{
    NumberBlock = 70,
    CollectionHeader = 71,
    DateTime = 72,
    Utf16String = 73,
    BroadcastReference = 74,

    /// <summary>Never stored: it stands in for an appended member while older bytes are being read.</summary>
    Absent = 75,
    NegativeZeroDecimal = 76,
    HalfBits = 77,
    UriKind = 78,
    PresentNil = 79,
}

internal static class ExtensionCoding
{
    public static void WriteExtension(this ref MessagePackWriter writer, Extension type, scoped ReadOnlySpan<byte> payload)
    {
        writer.WriteExtensionFormatHeader(new ExtensionHeader((sbyte)type, payload.Length));
        writer.WriteBytes(payload);
    }

    public static bool TryReadExtension(this ref MessagePackReader reader, Extension type, out ReadOnlySpan<byte> payload)
    {
        if (reader.NextMessagePackType == MessagePackType.Extension)
        {
            var ahead = reader.CreatePeekReader();
            var header = ahead.ReadExtensionFormatHeader();
            if (header.TypeCode == (sbyte)type)
            {
                payload = ahead.ReadRaw(header.Length).AsSpan();
                reader = ahead;
                return true;
            }
        }

        payload = default;
        return false;
    }

    /// <summary>Copies bytes as they are. Unlike <c>WriteRaw</c>, it takes a span on the stack.</summary>
    public static void WriteBytes(this ref MessagePackWriter writer, scoped ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(writer.GetSpan(bytes.Length));
        writer.Advance(bytes.Length);
    }

    public static ReadOnlySpan<byte> AsSpan(this ReadOnlySequence<byte> bytes) => bytes.IsSingleSegment ? bytes.FirstSpan : bytes.ToArray();
}
