using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A fixed-size number, many of which go as one little-endian block.</summary>
internal abstract class NumberFormatter<T> : WireFormatter<T>
    where T : unmanaged
{
    private const int ShortestBlock = 128;

    internal sealed override void WriteMany(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        if (items.Length >= ShortestBlock && BitConverter.IsLittleEndian)
        {
            if ((long)items.Length * Unsafe.SizeOf<T>() > int.MaxValue - 16)
                throw new BufferFullException();
            writer.WriteExtension(Extension.NumberBlock, MemoryMarshal.AsBytes(items));
            return;
        }

        writer.WriteArrayHeader(items.Length);
        WriteEach(ref writer, items, context);
    }

    // The reader refuses a count beyond the bytes that are left, and numbers nest nothing, so this much room is safe to make.
    internal sealed override T[] ReadMany(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadExtension(Extension.NumberBlock, out var block))
            return ArrayOf(block, context);

        var items = new T[reader.ReadArrayHeader()];
        ReadEach(ref reader, items, context);
        return items;
    }

    internal sealed override List<T> ReadList(ref WireReader reader, ReadContext context)
    {
        var isBlock = reader.TryReadExtension(Extension.NumberBlock, out var block);
        var count = isBlock ? CountOf(block, context) : reader.ReadArrayHeader();
        var items = new List<T>(count);
        CollectionsMarshal.SetCount(items, count);
        if (isBlock)
            Copy(block, CollectionsMarshal.AsSpan(items));
        else
            ReadEach(ref reader, CollectionsMarshal.AsSpan(items), context);
        return items;
    }

    protected virtual void WriteEach(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        foreach (var item in items)
            Write(ref writer, item, context);
    }

    protected virtual void ReadEach(ref WireReader reader, Span<T> items, ReadContext context)
    {
        foreach (ref var item in items)
            item = Read(ref reader, context);
    }

    private static T[] ArrayOf(ReadOnlySpan<byte> block, ReadContext context)
    {
        var items = GC.AllocateUninitializedArray<T>(CountOf(block, context));
        Copy(block, items);
        return items;
    }

    private static int CountOf(ReadOnlySpan<byte> block, ReadContext context) =>
        block.Length % Unsafe.SizeOf<T>() == 0 ? block.Length / Unsafe.SizeOf<T>() : throw context.Corrupt();

    private static void Copy(ReadOnlySpan<byte> block, Span<T> items)
    {
        var bytes = MemoryMarshal.AsBytes(items);
        block.CopyTo(bytes);
        for (var i = 0; !BitConverter.IsLittleEndian && i < bytes.Length; i += Unsafe.SizeOf<T>())
            bytes.Slice(i, Unsafe.SizeOf<T>()).Reverse();
    }
}
