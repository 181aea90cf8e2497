using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>The position, with its bits flipped if it counts from the end.</summary>
internal sealed class IndexFormatter : WireFormatter<Index>
{
    public static readonly IndexFormatter Instance = new();

    public override void Write(ref WireWriter writer, Index value, WriteContext context) =>
        writer.Write(value.IsFromEnd ? ~value.Value : value.Value);

    public override Index Read(ref WireReader reader, ReadContext context)
    {
        var position = reader.ReadInt32();
        return position < 0 ? Index.FromEnd(~position) : Index.FromStart(position);
    }
}

internal sealed class RangeFormatter : WireFormatter<Range>
{
    public static readonly RangeFormatter Instance = new();

    public override void Write(ref WireWriter writer, Range value, WriteContext context)
    {
        writer.WriteArrayHeader(2);
        IndexFormatter.Instance.Write(ref writer, value.Start, context);
        IndexFormatter.Instance.Write(ref writer, value.End, context);
    }

    public override Range Read(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        return new Range(IndexFormatter.Instance.Read(ref reader, context), IndexFormatter.Instance.Read(ref reader, context));
    }
}

/// <summary>A point, size or rectangle as its numbers. They are its only fields, in the order that native graphics calls rely on.</summary>
internal sealed class CoordinatesFormatter<T, TNumber>(Formatter<TNumber> number) : WireFormatter<T>
    where T : unmanaged
    where TNumber : unmanaged
{
    private static int Count => Unsafe.SizeOf<T>() / Unsafe.SizeOf<TNumber>();

    public override void Write(ref WireWriter writer, T value, WriteContext context)
    {
        writer.WriteArrayHeader(Count);
        foreach (var coordinate in MemoryMarshal.Cast<T, TNumber>(new Span<T>(ref value)))
            number.Write(ref writer, coordinate, context);
    }

    public override T Read(ref WireReader reader, ReadContext context)
    {
        var value = default(T);
        reader.ReadArrayOf(Count);
        foreach (ref var coordinate in MemoryMarshal.Cast<T, TNumber>(new Span<T>(ref value)))
            coordinate = number.Read(ref reader, context);
        return value;
    }
}

/// <summary>A named colour is not equal to its ARGB value, so it keeps its name. <see cref="Color.Empty"/> is false.</summary>
internal sealed class ColorFormatter : WireFormatter<Color>
{
    public static readonly ColorFormatter Instance = new();

    public override void Write(ref WireWriter writer, Color value, WriteContext context)
    {
        if (value.IsEmpty)
            writer.Write(false);
        else if (value.IsNamedColor)
            writer.Write(value.Name);
        else
            writer.Write((uint)value.ToArgb());
    }

    public override Color Read(ref WireReader reader, ReadContext context) => reader.NextType switch
    {
        MessagePackType.Boolean => reader.ReadBoolean() ? throw context.Corrupt() : Color.Empty,
        MessagePackType.Integer => Color.FromArgb((int)reader.ReadUInt32()),
        _ => Color.FromName(reader.ReadText()),
    };
}
