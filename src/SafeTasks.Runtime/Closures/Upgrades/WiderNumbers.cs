using System.Buffers.Binary;
using System.Globalization;
using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Writes stored numbers as the wider type that now holds them.</summary>
internal static class WiderNumbers
{
    public static void Copy(ref MessagePackReader reader, ref MessagePackWriter writer, string now)
    {
        if (reader.NextMessagePackType == MessagePackType.Float)
            writer.Write(reader.ReadDouble());
        else
            Write(ref writer, reader.NextCode == MessagePackCode.UInt64 ? reader.ReadUInt64() : (Int128)reader.ReadInt64(), now);
    }

    /// <summary>Turns numbers that lie back to back into an array.</summary>
    public static void CopyBlock(scoped ReadOnlySpan<byte> block, ref MessagePackWriter writer, string stored, string now)
    {
        var size = stored switch
        {
            nameof(SByte) or nameof(Byte) => 1,
            nameof(Int16) or nameof(UInt16) or nameof(Char) or nameof(Half) => 2,
            nameof(Int32) or nameof(UInt32) or nameof(Single) => 4,
            _ => 8,
        };
        writer.WriteArrayHeader(block.Length % size == 0 ? block.Length / size : throw new MessagePackSerializationException());
        for (; !block.IsEmpty; block = block[size..])
        {
            if (stored == nameof(Half))
                writer.WriteExtension(Extension.HalfBits, block[..size]);
            else if (stored == nameof(Double))
                writer.Write(BinaryPrimitives.ReadDoubleLittleEndian(block));
            else if (stored == nameof(Single) && now == stored)
                writer.Write(BinaryPrimitives.ReadSingleLittleEndian(block));
            else if (stored == nameof(Single))
                writer.Write((double)BinaryPrimitives.ReadSingleLittleEndian(block));
            else
                Write(ref writer, Read<Int128>(block[..size], isUnsigned: stored[0] is 'U' or 'B' or 'C'), now);
        }
    }

    /// <summary>The default of a number, a boolean or an enum, and otherwise nil.</summary>
    public static void WriteZero(ref MessagePackWriter writer, WireType type)
    {
        if (type.Name == nameof(Boolean))
            writer.Write(false);
        else if (type.Composite?.Kind == CompositeKind.Enum || Widening.IsNumber(type.Name))
            Write(ref writer, 0, type.Name);
        else
            writer.WriteNil();
    }

    private static T Read<T>(ReadOnlySpan<byte> bytes, bool isUnsigned)
        where T : System.Numerics.IBinaryInteger<T> => T.ReadLittleEndian(bytes, isUnsigned);

    private static void Write(ref MessagePackWriter writer, Int128 value, string type)
    {
        if (type == nameof(Single))
            writer.Write((float)value);
        else if (type == nameof(Double))
            writer.Write((double)value);
        else if (type == nameof(Decimal))
            writer.Write(value.ToString(CultureInfo.InvariantCulture));
        else if (value < 0)
            writer.Write((long)value);
        else
            writer.Write((ulong)value);
    }
}
