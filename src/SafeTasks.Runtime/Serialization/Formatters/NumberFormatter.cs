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
        if (items.Length < ShortestBlock || !BitConverter.IsLittleEndian)
            base.WriteMany(ref writer, items, context);
        else if ((long)items.Length * Unsafe.SizeOf<T>() > int.MaxValue - 16)
            throw new BufferFullException();
        else
            writer.WriteExtension(Extension.NumberBlock, MemoryMarshal.AsBytes(items));
    }

    internal sealed override T[] ReadMany(ref MessagePackReader reader, ReadContext context)
    {
        if (!reader.TryReadExtension(Extension.NumberBlock, out var block))
            return base.ReadMany(ref reader, context);

        var size = Unsafe.SizeOf<T>();
        context.Require(block.Length % size == 0);
        var items = GC.AllocateUninitializedArray<T>(block.Length / size);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan());
        block.CopyTo(bytes);
        for (var i = 0; !BitConverter.IsLittleEndian && i < bytes.Length; i += size)
            bytes.Slice(i, size).Reverse();
        return items;
    }
}
