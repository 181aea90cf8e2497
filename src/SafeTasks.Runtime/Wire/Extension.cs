using MessagePack;
using SafeTasks.CompilerServices;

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

    /// <summary>Never stored: it stands in for a new member while older bytes are being read.</summary>
    Absent = 75,
    NegativeZeroDecimal = 76,
    HalfBits = 77,
    UriKind = 78,
    PresentNil = 79,
    Graph = 80,
    Shared = 81,
    Reference = 82,
    Deferred = 83,
    StaticInstance = 84,
    StaticInstanceWithState = 85,

    // MessagePack-CSharp reserves 30 to 119. Those above are in stored bytes and stay; new ones come from 120 to 127 or 0 to 29.
    Window = 120,
    Subtype = 122,
    ItemType = 123,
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

    /// <summary>Steps into an array that starts with the extension, and gives the number of values that follow it there.</summary>
    public static bool TryReadMark(this ref MessagePackReader reader, Extension type, out int values)
    {
        var ahead = reader.CreatePeekReader();
        values = reader.NextMessagePackType == MessagePackType.Array ? ahead.ReadArrayHeader() - 1 : 0;
        if (values < 1 || !ahead.TryReadExtension(type, out _))
            return false;

        reader = ahead;
        return true;
    }

    /// <summary>Steps into a mark that wraps exactly one value.</summary>
    public static bool TryReadWrapper(this scoped ref MessagePackReader reader, Extension type, out ReadOnlySpan<byte> payload)
    {
        var ahead = reader.CreatePeekReader();
        payload = default;
        if (ahead.NextCode != MessagePackCode.MinFixArray + 2 || ahead.ReadArrayHeader() != 2 || !ahead.TryReadExtension(type, out payload))
            return false;

        reader = ahead;
        return true;
    }

    /// <inheritdoc cref="TryReadMark(ref MessagePackReader, Extension, out int)"/>
    public static bool TryReadMark(this scoped ref WireReader reader, Extension type, out ReadOnlySpan<byte> payload, out int values)
    {
        var ahead = reader;
        payload = default;
        values = reader.NextType == MessagePackType.Array ? ahead.ReadArrayHeader() - 1 : 0;
        if (values < 1 || !ahead.TryReadExtension(type, out payload))
            return false;

        reader = ahead;
        return true;
    }

    public static bool TryReadExtension(this scoped ref MessagePackReader reader, Extension type, out ReadOnlySpan<byte> payload)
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
