using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

// The types that MessagePackWriter itself writes without loss.

internal sealed class BooleanFormatter : Formatter<bool>
{
    public static readonly BooleanFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, bool value, WriteContext context) => writer.Write(value);

    public override bool Read(ref MessagePackReader reader, ReadContext context) => reader.ReadBoolean();
}

internal sealed class SByteFormatter : NumberFormatter<sbyte>
{
    public static readonly SByteFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, sbyte value, WriteContext context) => writer.Write(value);

    public override sbyte Read(ref MessagePackReader reader, ReadContext context) => reader.ReadSByte();
}

internal sealed class Int16Formatter : NumberFormatter<short>
{
    public static readonly Int16Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, short value, WriteContext context) => writer.Write(value);

    public override short Read(ref MessagePackReader reader, ReadContext context) => reader.ReadInt16();
}

internal sealed class UInt16Formatter : NumberFormatter<ushort>
{
    public static readonly UInt16Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, ushort value, WriteContext context) => writer.Write(value);

    public override ushort Read(ref MessagePackReader reader, ReadContext context) => reader.ReadUInt16();
}

internal sealed class Int32Formatter : IntegerFormatter<int>
{
    public static readonly Int32Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, int value, WriteContext context) => writer.Write(value);

    public override int Read(ref MessagePackReader reader, ReadContext context) => reader.ReadInt32();
}

internal sealed class UInt32Formatter : NumberFormatter<uint>
{
    public static readonly UInt32Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, uint value, WriteContext context) => writer.Write(value);

    public override uint Read(ref MessagePackReader reader, ReadContext context) => reader.ReadUInt32();
}

internal sealed class Int64Formatter : IntegerFormatter<long>
{
    public static readonly Int64Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, long value, WriteContext context) => writer.Write(value);

    public override long Read(ref MessagePackReader reader, ReadContext context) => reader.ReadInt64();
}

internal sealed class UInt64Formatter : NumberFormatter<ulong>
{
    public static readonly UInt64Formatter Instance = new();

    public override void Write(ref MessagePackWriter writer, ulong value, WriteContext context) => writer.Write(value);

    public override ulong Read(ref MessagePackReader reader, ReadContext context) => reader.ReadUInt64();
}

internal sealed class SingleFormatter : NumberFormatter<float>
{
    public static readonly SingleFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, float value, WriteContext context) => writer.Write(value);

    public override float Read(ref MessagePackReader reader, ReadContext context) => reader.ReadSingle();
}

internal sealed class DoubleFormatter : NumberFormatter<double>
{
    public static readonly DoubleFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, double value, WriteContext context) => writer.Write(value);

    public override double Read(ref MessagePackReader reader, ReadContext context) => reader.ReadDouble();
}

internal sealed class CharFormatter : NumberFormatter<char>
{
    public static readonly CharFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, char value, WriteContext context) => writer.Write(value);

    public override char Read(ref MessagePackReader reader, ReadContext context) => reader.ReadChar();
}

internal sealed class ByteFormatter : NumberFormatter<byte>
{
    public static readonly ByteFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, byte value, WriteContext context) => writer.Write(value);

    public override byte Read(ref MessagePackReader reader, ReadContext context) => reader.ReadByte();
}

internal sealed class IntPtrFormatter : Formatter<nint>
{
    public static readonly IntPtrFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, nint value, WriteContext context) => writer.Write(value);

    public override nint Read(ref MessagePackReader reader, ReadContext context) => checked((nint)reader.ReadInt64());
}

internal sealed class UIntPtrFormatter : Formatter<nuint>
{
    public static readonly UIntPtrFormatter Instance = new();

    public override void Write(ref MessagePackWriter writer, nuint value, WriteContext context) => writer.Write(value);

    public override nuint Read(ref MessagePackReader reader, ReadContext context) => checked((nuint)reader.ReadUInt64());
}
