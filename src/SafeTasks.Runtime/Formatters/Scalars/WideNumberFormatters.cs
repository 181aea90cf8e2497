using System.Buffers.Binary;
using System.Numerics;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A float, except for a NaN, whose payload a conversion would not keep.</summary>
internal sealed class HalfFormatter : NumberFormatter<Half>
{
    public static readonly HalfFormatter Instance = new();

    public override void Write(ref WireWriter writer, Half value, WriteContext context)
    {
        var bits = BitConverter.HalfToUInt16Bits(value);
        if (BitConverter.HalfToUInt16Bits((Half)(float)value) == bits)
            writer.Write((float)value);
        else
            writer.WriteExtension(Extension.HalfBits, [(byte)bits, (byte)(bits >> 8)]);
    }

    public override Half Read(ref WireReader reader, ReadContext context) =>
        reader.TryReadExtension(Extension.HalfBits, out var bits) ? BinaryPrimitives.ReadHalfLittleEndian(bits) : (Half)reader.ReadSingle();
}

/// <summary>Text, which keeps the scale. Only a negative zero needs more, since its text has no sign.</summary>
internal sealed class DecimalFormatter : WireFormatter<decimal>
{
    public static readonly DecimalFormatter Instance = new();

    public override void Write(ref WireWriter writer, decimal value, WriteContext context)
    {
        if (decimal.IsNegative(value) && value == 0)
        {
            writer.WriteExtension(Extension.NegativeZeroDecimal, [value.Scale]);
            return;
        }

        var bytes = writer.GetSpan(1 + DecimalText.LongestLength);
        var length = DecimalText.Format(value, bytes[1..]);
        bytes[0] = (byte)(MessagePackCode.MinFixStr | length);
        writer.Advance(1 + length);
    }

    public override decimal Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadExtension(Extension.NegativeZeroDecimal, out var scale))
            return new decimal(0, 0, 0, isNegative: true, scale[0]);

        return DecimalText.TryParse(reader.ReadUtf8(), out var value) ? value : throw context.Corrupt();
    }
}

/// <summary>Sixteen little-endian bytes.</summary>
internal sealed class UInt128Formatter : WireFormatter<UInt128>
{
    public static readonly UInt128Formatter Instance = new();

    private const int Length = 16;

    public override void Write(ref WireWriter writer, UInt128 value, WriteContext context)
    {
        Span<byte> bytes = stackalloc byte[Length];
        BinaryPrimitives.WriteUInt128LittleEndian(bytes, value);
        writer.WriteBinary(bytes);
    }

    public override UInt128 Read(ref WireReader reader, ReadContext context) =>
        reader.ReadBinary() is { Length: Length } bytes ? BinaryPrimitives.ReadUInt128LittleEndian(bytes) : throw context.Corrupt();
}

internal sealed class Int128Formatter : WireFormatter<Int128>
{
    public static readonly Int128Formatter Instance = new();

    public override void Write(ref WireWriter writer, Int128 value, WriteContext context) =>
        UInt128Formatter.Instance.Write(ref writer, (UInt128)value, context);

    public override Int128 Read(ref WireReader reader, ReadContext context) =>
        (Int128)UInt128Formatter.Instance.Read(ref reader, context);
}

internal sealed class BigIntegerFormatter : WireFormatter<BigInteger>
{
    public static readonly BigIntegerFormatter Instance = new();

    public override void Write(ref WireWriter writer, BigInteger value, WriteContext context) => writer.WriteBinary(value.ToByteArray());

    public override BigInteger Read(ref WireReader reader, ReadContext context) => new(reader.ReadBinary());
}

internal sealed class ComplexFormatter : WireFormatter<Complex>
{
    public static readonly ComplexFormatter Instance = new();

    public override void Write(ref WireWriter writer, Complex value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        writer.Write(value.Real);
        writer.Write(value.Imaginary);
    }

    public override Complex Read(ref WireReader reader, ReadContext context)
    {
        context.Require(reader.ReadArrayHeader() == 2);
        return new Complex(reader.ReadDouble(), reader.ReadDouble());
    }
}
