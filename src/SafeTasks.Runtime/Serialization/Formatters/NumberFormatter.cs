using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A fixed-size number, many of which go as one little-endian block.</summary>
internal abstract class NumberFormatter<T> : Formatter<T>
    where T : unmanaged
{
    private const int ShortestBlock = 128;

    internal sealed override void WriteMany(ref MessagePackWriter writer, ReadOnlySpan<T> items, WriteContext context)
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

    internal sealed override T[] ReadMany(ref MessagePackReader reader, ReadContext context)
    {
        if (reader.NextMessagePackType == MessagePackType.Extension)
            return ReadBlock(ref reader, context);

        // The reader refuses a count beyond the bytes that are left, and numbers nest nothing, so this much room is safe to make.
        var items = new T[reader.ReadArrayHeader()];
        ReadEach(ref reader, items, context);
        return items;
    }

    protected virtual void WriteEach(ref MessagePackWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        foreach (var item in items)
            Write(ref writer, item, context);
    }

    protected virtual void ReadEach(ref MessagePackReader reader, Span<T> items, ReadContext context)
    {
        foreach (ref var item in items)
            item = Read(ref reader, context);
    }

    private static T[] ReadBlock(ref MessagePackReader reader, ReadContext context)
    {
        var size = Unsafe.SizeOf<T>();
        context.Require(reader.TryReadExtension(Extension.NumberBlock, out var block) && block.Length % size == 0);
        var items = GC.AllocateUninitializedArray<T>(block.Length / size);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan());
        block.CopyTo(bytes);
        for (var i = 0; !BitConverter.IsLittleEndian && i < bytes.Length; i += size)
            bytes.Slice(i, size).Reverse();
        return items;
    }
}
