using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization.Everyday;

/// <summary>A type that is written as another, which holds all that it does. Null is written as the other type's null.</summary>
internal sealed class ConvertedFormatter<T, TStandIn>(Formatter<TStandIn> standIn, Func<T, TStandIn> take, Func<TStandIn, T> build)
    : WireFormatter<T>
{
    internal override bool MayWriteNil => default(TStandIn) is null;

    public override void Write(ref WireWriter writer, T value, WriteContext context) =>
        standIn.Write(ref writer, value is null ? default! : take(value), context);

    public override T Read(ref WireReader reader, ReadContext context)
    {
        var value = standIn.Read(ref reader, context);
        try
        {
            return value is null && !typeof(T).IsValueType ? default! : build(value);
        }
        catch (KeyNotFoundException)
        {
            throw context.Refuse($"this machine has no such {typeof(T).Name}: its library is older here, or the bytes are corrupt.");
        }
    }
}

/// <summary>A collection that is made empty and then added to.</summary>
internal sealed class AddedItemsFormatter<T, TItem>(Formatter<TItem> item, Action<TItem[], WireContext>? checkKeys) : ContainerFormatter<T>
    where T : class, ICollection<TItem>, new()
{
    protected override void WriteContents(ref WireWriter writer, T value, WriteContext context)
    {
        TItem[] items = [.. value];
        checkKeys?.Invoke(items, context);
        item.WriteMany(ref writer, items, context);
    }

    protected override T ReadContents(ref WireReader reader, ReadContext context)
    {
        var items = item.ReadMany(ref reader, context);
        checkKeys?.Invoke(items, context);
        var collection = new T();
        try
        {
            Array.ForEach(items, collection.Add);
            return collection;
        }
        catch (ArgumentException)
        {
            throw context.Corrupt();
        }
    }
}

/// <summary>One of a fixed list of instances, as its position in the list.</summary>
internal sealed class InstanceFormatter<T>(T[] instances) : ClassFormatter<T>
    where T : class
{
    protected override void WriteContents(ref WireWriter writer, T value, WriteContext context)
    {
        if (!writer.TryWriteInstance(value, instances))
            throw context.Refuse($"it is not one of the {typeof(T).Name} instances that SafeTasks knows. Give the member a formatter.");
    }

    protected override T ReadContents(ref WireReader reader, ReadContext context) =>
        reader.ReadInstance(instances) ?? throw context.Corrupt();
}

/// <summary><c>[bytes, media type]</c>.</summary>
internal sealed class BinaryDataFormatter<T>(Func<T, (ReadOnlyMemory<byte>, string?)> take, Func<byte[], string?, T> build)
    : ContainerFormatter<T>
    where T : class
{
    protected override void WriteContents(ref WireWriter writer, T value, WriteContext context)
    {
        context.RequireExact(value);
        var (bytes, mediaType) = take(value);
        writer.WriteArrayHeader(2);
        writer.WriteBinary(bytes.Span);
        writer.Write(mediaType);
    }

    protected override T ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        return build(reader.ReadBinary().ToArray(), reader.ReadString());
    }
}
