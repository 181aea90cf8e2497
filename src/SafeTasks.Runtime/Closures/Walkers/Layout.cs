using System.Buffers.Binary;
using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>How a shape lies in bytes, for those who step through them without formatters.</summary>
internal static class Layout
{
    /// <summary>The marks that wrap one value, and only say more about it.</summary>
    private static readonly Extension[] Wrappers =
        [Extension.StaticInstanceWithState, Extension.Window, Extension.CollectionHeader, Extension.ItemType];

    /// <summary>The type of the parts of a built-in type that has no type arguments.</summary>
    public static WireType Opaque { get; } = new("");

    public static bool IsAtContainer(in MessagePackReader reader) =>
        reader.NextMessagePackType is MessagePackType.Array or MessagePackType.Map;

    public static bool IsGrid(WireType type) => type.Name.StartsWith(WireType.Grid, StringComparison.Ordinal);

    public static WireType AsArray(WireType type) => type with { Name = WireType.Array };

    public static bool TryEnterWrapper(ref MessagePackReader reader, out Extension wrapper)
    {
        var ahead = reader.CreatePeekReader();
        wrapper = default;
        if (ahead.NextCode != MessagePackCode.MinFixArray + 2 || ahead.ReadArrayHeader() != 2
            || ahead.NextMessagePackType != MessagePackType.Extension)
        {
            return false;
        }

        var header = ahead.ReadExtensionFormatHeader();
        wrapper = (Extension)header.TypeCode;
        if (!Wrappers.Contains(wrapper))
            return false;

        ahead.ReadRaw(header.Length);
        reader = ahead;
        return true;
    }

    /// <summary>Steps over the mark of a subtype, if the type can have one and it comes next.</summary>
    public static bool TryEnterSubtype(ref MessagePackReader reader, WireType type) =>
        type.Name == WireType.Open && reader.TryReadMark(Extension.Subtype, out _);

    /// <summary>Steps over the key of a collection's real item type, if one comes next.</summary>
    public static bool TryEnterItemType(ref MessagePackReader reader, out int key)
    {
        var ahead = reader.CreatePeekReader();
        key = 0;
        if (!ahead.TryReadWrapper(Extension.ItemType, out var payload) || !BinaryPrimitives.TryReadInt32LittleEndian(payload, out key))
            return false;

        reader = ahead;
        return true;
    }

    /// <summary>Steps over the code of a plain value behind <see cref="object"/>, if one comes next.</summary>
    public static bool TryEnterPlain(ref MessagePackReader reader, WireType type, out PlainCode code)
    {
        var ahead = reader.CreatePeekReader();
        code = default;
        if (type is not { Name: WireType.Open, Exact.Name: WireType.Object } || ahead.NextCode != MessagePackCode.MinFixArray + 2
            || ahead.ReadArrayHeader() != 2 || ahead.NextMessagePackType != MessagePackType.Integer)
        {
            return false;
        }

        code = new(ahead.ReadInt32());
        reader = ahead;
        return true;
    }

    /// <summary>The type as which the value in a wrapper is read, if it is a shared one.</summary>
    public static WireType Inside(Extension wrapper, WireType type) => (wrapper, type.Arguments.Count) switch
    {
        (Extension.Window, > 0) => AsArray(type),
        (Extension.CollectionHeader, 1) => type with { Name = "IEnumerable" },
        (Extension.CollectionHeader, 2) => type with { Name = "IDictionary" },
        _ => type,
    };

    /// <summary>Reads the header of a collection, and gives the number of values in it, which is two for each entry of a map.</summary>
    public static long ReadCount(ref MessagePackReader reader) =>
        reader.NextMessagePackType == MessagePackType.Map ? 2L * reader.ReadMapHeader() : reader.ReadArrayHeader();

    public static WireType ItemOf(WireType collection, long index) =>
        collection.Arguments.Count == 0 ? Opaque : collection.Arguments[(int)(index % collection.Arguments.Count)];

    /// <summary>Reads the start of a union, and gives the case that follows.</summary>
    public static ShapeMember ReadCase(ref MessagePackReader reader, IReadOnlyList<ShapeMember> cases)
    {
        var key = reader.ReadArrayHeader() == 2 ? reader.ReadInt32() : throw new MessagePackSerializationException();
        return Composite.Find(cases, key) ?? throw new MessagePackSerializationException();
    }

    /// <summary>An enum's value, as the keys of its members have it.</summary>
    public static long ReadEnum(ref MessagePackReader reader) =>
        reader.NextCode == MessagePackCode.UInt64 ? unchecked((long)reader.ReadUInt64()) : reader.ReadInt64();

    /// <summary>The member of an enum that has the value, or else the flags that it is made of.</summary>
    public static IEnumerable<ShapeMember> NamesOf(long value, Composite values) =>
        values.Members.Find(member => member.Key == value) is { } exact
            ? [exact]
            : values.Members.Where(flag => flag.Key != 0 && (value & flag.Key) == flag.Key);

    /// <summary>Reads the header of an object with these members.</summary>
    public static void ReadHeader(ref MessagePackReader reader, Composite composite, IReadOnlyList<ShapeMember> members)
    {
        var length = composite.Kind == CompositeKind.Map ? reader.ReadMapHeader() : reader.ReadArrayHeader();
        if (length != LengthOf(composite, members))
            throw new MessagePackSerializationException();
    }

    public static long LengthOf(Composite composite, IReadOnlyList<ShapeMember> members)
    {
        long length = members.Count;
        for (var i = 0; i < members.Count; i++)
            length += GapBefore(composite, members, i);
        return length;
    }

    /// <summary>Steps over what comes before the value of a member: its name in a map, or unused positions in an array.</summary>
    public static void SkipToValue(ref MessagePackReader reader, Composite composite, IReadOnlyList<ShapeMember> members, int index)
    {
        for (var count = composite.Kind == CompositeKind.Map ? 1 : GapBefore(composite, members, index); count > 0; count--)
            reader.SkipValue();
    }

    /// <summary>Only <c>[Key]</c> leaves gaps, and only in the first group.</summary>
    public static long GapBefore(Composite composite, IReadOnlyList<ShapeMember> members, int index) =>
        composite.Kind == CompositeKind.Map || members[index].Key >= ShapeMember.GroupSize
            ? 0
            : members[index].Key - (index == 0 ? 0 : members[index - 1].Key + 1);
}
