using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>MessagePack extension types, for values that MessagePack-CSharp's own layout would change. See docs/wire-format.md.</summary>
internal enum Extension : sbyte
{
    /// <summary>Defined by MessagePack itself.</summary>
    Timestamp = -1,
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

/// <summary>For the walkers, which step through bytes with MessagePack's own reader and writer.</summary>
internal static class ExtensionCoding
{
    public static void WriteExtension(this ref MessagePackWriter writer, Extension type, scoped ReadOnlySpan<byte> payload)
    {
        writer.WriteExtensionFormatHeader(new ExtensionHeader((sbyte)type, payload.Length));
        payload.CopyTo(writer.GetSpan(payload.Length));
        writer.Advance(payload.Length);
    }

    public static bool TryReadExtension(this ref MessagePackReader reader, Extension type, out ReadOnlySpan<byte> payload)
    {
        if (reader.NextMessagePackType == MessagePackType.Extension)
        {
            var ahead = reader.CreatePeekReader();
            var header = ahead.ReadExtensionFormatHeader();
            if (header.TypeCode == (sbyte)type)
            {
                payload = ahead.ReadRaw(header.Length).FirstSpan;
                reader = ahead;
                return true;
            }
        }

        payload = default;
        return false;
    }
}
