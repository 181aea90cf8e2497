using MessagePack;

namespace SafeTasks.CompilerServices;

/// <summary>Writes and reads one type, faithfully or not at all.</summary>
public abstract class Formatter<T>
{
    /// <summary>Whether a value type can come out as nil, which a nullable around it must then tell from null.</summary>
    internal virtual bool MayWriteNil => false;

    /// <summary>Writes exactly one MessagePack value.</summary>
    public abstract void Write(ref MessagePackWriter writer, T value, WriteContext context);

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public abstract T Read(ref MessagePackReader reader, ReadContext context);

    /// <summary>Writes the items of a collection as one MessagePack value: an array, unless the item type knows better.</summary>
    internal virtual void WriteMany(ref MessagePackWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        writer.WriteArrayHeader(items.Length);
        WriteItems(ref writer, items, context);
    }

    internal virtual T[] ReadMany(ref MessagePackReader reader, ReadContext context) =>
        ReadItems(ref reader, reader.ReadArrayHeader(), context);

    internal void WriteItems(ref MessagePackWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        for (var i = 0; i < items.Length; i++)
        {
            context.Index = i;
            Write(ref writer, items[i], context);
        }

        context.Index = -1;
    }

    internal T[] ReadItems(ref MessagePackReader reader, int count, ReadContext context)
    {
        if (count == 0)
            return [];

        var reserved = context.Reserve<T>(count);
        var items = new T[reserved];
        for (var i = 0; i < count; i++)
        {
            if (i == items.Length)
                Array.Resize(ref items, (int)Math.Min(count, 2L * i));
            context.Index = i;
            items[i] = Read(ref reader, context);
        }

        context.Index = -1;
        context.Release<T>(reserved);
        return items;
    }
}
