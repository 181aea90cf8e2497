using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>Writes and reads one type, faithfully or not at all.</summary>
/// <remarks>Only the formatters of version 0.1 derive from this directly. All others are a <see cref="WireFormatter{T}"/>.</remarks>
public abstract partial class Formatter<T> : IUntypedFormatter
{
    Type IUntypedFormatter.Type => typeof(T);

    /// <summary>Whether a value type can come out as nil, which a nullable around it must then tell from null.</summary>
    internal virtual bool MayWriteNil => false;

    /// <summary>Writes exactly one MessagePack value.</summary>
    public virtual void Write(ref WireWriter writer, T value, WriteContext context)
    {
        var lent = writer.Lend();
        Write(ref lent, value, context);
        writer.TakeBack(ref lent);
    }

    /// <summary>Reads one value that this formatter wrote.</summary>
    public virtual T Read(ref WireReader reader, ReadContext context)
    {
        var lent = reader.Lend();
        var value = Read(ref lent, context);
        reader.TakeBack(ref lent);
        return value;
    }

    /// <summary>Whether the value is one that its class keeps in a static, and that travels by name whatever subclass it has.</summary>
    public virtual bool IsStaticInstance(T value) => false;

    void IUntypedFormatter.WriteObject(ref WireWriter writer, object value, WriteContext context) => Write(ref writer, (T)value, context);

    object? IUntypedFormatter.ReadObject(ref WireReader reader, ReadContext context) => Read(ref reader, context);

    /// <summary>Writes the items of a collection as one MessagePack value: an array, unless the item type knows better.</summary>
    internal virtual void WriteMany(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        writer.WriteArrayHeader(items.Length);
        WriteItems(ref writer, items, context);
    }

    internal virtual T[] ReadMany(ref WireReader reader, ReadContext context) =>
        ReadItems(ref reader, reader.ReadArrayHeader(), context);

    internal virtual List<T> ReadList(ref WireReader reader, ReadContext context)
    {
        var count = reader.ReadArrayHeader();
        var reserved = context.Reserve<T>(count);
        var items = new List<T>(reserved);
        for (var i = 0; i < count; i++)
        {
            context.Index = i;
            items.Add(Read(ref reader, context));
        }

        context.Index = -1;
        context.Release<T>(reserved);
        return items;
    }

    internal void WriteItems(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        for (var i = 0; i < items.Length; i++)
        {
            context.Index = i;
            Write(ref writer, items[i], context);
        }

        context.Index = -1;
    }

    internal T[] ReadItems(ref WireReader reader, int count, ReadContext context)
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
