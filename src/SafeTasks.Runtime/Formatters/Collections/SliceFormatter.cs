using System.Buffers.Binary;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// A window on an array. Only the items in the window ship, and bytes go as MessagePack binary. One that shares its items with
/// something else in the value is <c>[its offset and length, the shared array]</c>.
/// </summary>
internal sealed class SliceFormatter<TSlice, T>(
    Formatter<T> item, Func<TSlice, ReadOnlyMemory<T>> itemsOf, Func<ArraySegment<T>, TSlice> build, Func<TSlice, bool>? isDefault = null)
    : WireFormatter<TSlice>
    where TSlice : struct
{
    private static readonly bool IsWritable = typeof(TSlice) != typeof(ReadOnlyMemory<T>);

    internal override bool MayWriteNil => isDefault is not null;

    private Formatter<T[]?> Whole =>
        field ??= item is IntegerFormatter<byte> ? (Formatter<T[]?>)(object)BytesFormatter.Instance : new ArrayFormatter<T>(item);

    public override void Write(ref WireWriter writer, TSlice value, WriteContext context)
    {
        context.Push();
        if (isDefault?.Invoke(value) == true)
            writer.WriteNil();
        else if (!TryWriteShared(ref writer, itemsOf(value), context))
            WriteItems(ref writer, itemsOf(value), context);
        context.Leave();
    }

    public override TSlice Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return default;

        context.Push();
        var items = context.Graph is not null && reader.TryReadMark(Extension.Window, out var place, out var values)
            ? ReadShared(ref reader, values == 1 ? place : [], context)
            : item is IntegerFormatter<byte> ? Whole.Read(ref reader, context)! : item.ReadMany(ref reader, context);
        context.Leave();
        return build(items);
    }

    private void WriteItems(ref WireWriter writer, ReadOnlyMemory<T> items, WriteContext context)
    {
        if (item is IntegerFormatter<byte> && items is ReadOnlyMemory<byte> bytes)
            writer.WriteBinary(bytes.Span);
        else
            item.WriteMany(ref writer, items.Span, context);
    }

    private bool TryWriteShared(ref WireWriter writer, ReadOnlyMemory<T> items, WriteContext context)
    {
        if (context.Graph is not { } graph || items.IsEmpty || !MemoryMarshal.TryGetArray(items, out var segment))
            return false;

        var family = Whole is ArrayFormatter<T> arrays ? arrays.FamilyOf(segment.Array!, context) : typeof(T);
        if (graph.MeetWindow(new(segment.Array!, segment.Offset, segment.Count), family, IsWritable) is not var (block, offset))
            return false;

        Span<byte> place = stackalloc byte[2 * sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(place, offset);
        BinaryPrimitives.WriteInt32LittleEndian(place[sizeof(int)..], items.Length);
        context.NeedFormat(3, "a memory or segment over an array that is shared");
        writer.WriteArrayHeader(2);
        writer.WriteExtension(Extension.Window, place);
        Whole.Write(ref writer, (T[])block, context);
        return true;
    }

    private ArraySegment<T> ReadShared(ref WireReader reader, ReadOnlySpan<byte> place, ReadContext context)
    {
        context.Require(place.Length == 2 * sizeof(int));
        var block = Whole.Read(ref reader, context) ?? throw context.Corrupt();
        return new(block, BinaryPrimitives.ReadInt32LittleEndian(place), BinaryPrimitives.ReadInt32LittleEndian(place[sizeof(int)..]));
    }
}
