using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

// The types that the writer itself knows.

internal sealed class BooleanFormatter : WireFormatter<bool>
{
    public static readonly BooleanFormatter Instance = new();

    public override void Write(ref WireWriter writer, bool value, WriteContext context) => writer.Write(value);

    public override bool Read(ref WireReader reader, ReadContext context) => reader.ReadBoolean();
}

internal sealed class UInt64Formatter : NumberFormatter<ulong>
{
    public static readonly UInt64Formatter Instance = new();

    public override void Write(ref WireWriter writer, ulong value, WriteContext context) => writer.Write(value);

    public override ulong Read(ref WireReader reader, ReadContext context) => reader.ReadUInt64();
}

internal sealed class SingleFormatter : NumberFormatter<float>
{
    public static readonly SingleFormatter Instance = new();

    public override void Write(ref WireWriter writer, float value, WriteContext context) => writer.Write(value);

    public override float Read(ref WireReader reader, ReadContext context) => reader.ReadSingle();
}

internal sealed class DoubleFormatter : NumberFormatter<double>
{
    public static readonly DoubleFormatter Instance = new();

    public override void Write(ref WireWriter writer, double value, WriteContext context) => writer.Write(value);

    public override double Read(ref WireReader reader, ReadContext context) => reader.ReadDouble();
}

internal sealed class IntPtrFormatter : WireFormatter<nint>
{
    public static readonly IntPtrFormatter Instance = new();

    public override void Write(ref WireWriter writer, nint value, WriteContext context) => writer.Write(value);

    public override nint Read(ref WireReader reader, ReadContext context) => checked((nint)reader.ReadInt64());
}

internal sealed class UIntPtrFormatter : WireFormatter<nuint>
{
    public static readonly UIntPtrFormatter Instance = new();

    public override void Write(ref WireWriter writer, nuint value, WriteContext context) => writer.Write((ulong)value);

    public override nuint Read(ref WireReader reader, ReadContext context) => checked((nuint)reader.ReadUInt64());
}
