using System.Collections;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

internal sealed class ArrayFormatter<T>(Formatter<T> item) : ContainerFormatter<T[]>
{
    protected override Type Family { get; } = typeof(T);

    protected override bool HasIdentity(T[] value) => value.Length > 0;

    protected override void WriteContents(ref WireWriter writer, T[] value, WriteContext context)
    {
        if (!typeof(T).IsValueType && value.GetType() != typeof(T[]))
            CovariantArrays.WriteMark(ref writer, (object?[])(object)value, context);
        item.WriteMany(ref writer, value, context);
    }

    protected override T[] ReadContents(ref WireReader reader, ReadContext context)
    {
        if (typeof(T).IsValueType || !reader.TryReadMark(Extension.ArrayOfSubtype, out var steps, out var values))
            return item.ReadMany(ref reader, context);

        context.Require(values == 1 && steps.Length == 1);
        return CovariantArrays.Narrow(item.ReadMany(ref reader, context), steps[0]);
    }
}

internal sealed class ListFormatter<T>(Formatter<T> item) : ContainerFormatter<List<T>>
{
    protected override Type Family { get; } = typeof(T);

    protected override void WriteContents(ref WireWriter writer, List<T> value, WriteContext context)
    {
        if (value.GetType() != typeof(List<T>))
            throw CollectionRefusals.Unknown(value, context);
        item.WriteMany(ref writer, CollectionsMarshal.AsSpan(value), context);
    }

    protected override List<T> ReadContents(ref WireReader reader, ReadContext context) => item.ReadList(ref reader, context);
}

/// <summary>The length of each dimension, then all items in row-major order.</summary>
internal sealed class GridFormatter<TArray, T>(Formatter<T> item) : ContainerFormatter<TArray>
    where TArray : class
{
    protected override void WriteContents(ref WireWriter writer, TArray value, WriteContext context)
    {
        var array = (Array)(object)value;
        writer.WriteArrayHeader(array.Rank + 1);
        for (var dimension = 0; dimension < array.Rank; dimension++)
        {
            if (array.GetLowerBound(dimension) != 0)
                throw context.Refuse("the array does not start at index 0. Copy it into one that does.");
            writer.Write(array.GetLength(dimension));
        }

        item.WriteMany(ref writer, ItemsOf(array), context);
    }

    protected override TArray ReadContents(ref WireReader reader, ReadContext context)
    {
        var lengths = new int[typeof(TArray).GetArrayRank()];
        context.Require(reader.ReadArrayHeader() == lengths.Length + 1);
        var count = 1L;
        for (var dimension = 0; dimension < lengths.Length; dimension++)
            count = checked(count * (lengths[dimension] = reader.ReadInt32()));

        var items = item.ReadMany(ref reader, context);
        context.Require(count == items.Length);
        var array = Array.CreateInstanceFromArrayType(typeof(TArray), lengths);
        items.CopyTo(ItemsOf(array));
        return (TArray)(object)array;
    }

    private static Span<T> ItemsOf(Array array) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);
}

internal sealed class BytesFormatter : WireFormatter<byte[]?>
{
    public static readonly BytesFormatter Instance = new();

    public override void Write(ref WireWriter writer, byte[]? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else if (value.Length == 0 || context.Graph?.TryRefer(ref writer, value, typeof(byte), cycles: null, context) != true)
            writer.WriteBinary(value);
    }

    public override byte[]? Read(ref WireReader reader, ReadContext context) =>
        reader.TryReadNil() ? null
        : context.IsReference(ref reader) ? context.ReadReference(ref reader, this)
        : reader.ReadBinary().ToArray();
}

internal sealed class BitArrayFormatter : ContainerFormatter<BitArray>
{
    public static readonly BitArrayFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, BitArray value, WriteContext context)
    {
        writer.WriteArrayHeader(value.Length);
        for (var i = 0; i < value.Length; i++)
            writer.Write(value[i]);
    }

    protected override BitArray ReadContents(ref WireReader reader, ReadContext context) =>
        new(BooleanFormatter.Instance.ReadMany(ref reader, context));
}

/// <summary>As the array inside it, so the default value is nil.</summary>
internal sealed class ImmutableArrayFormatter<T>(Formatter<T[]?> array) : WireFormatter<ImmutableArray<T>>
{
    internal override bool MayWriteNil => true;

    public override void Write(ref WireWriter writer, ImmutableArray<T> value, WriteContext context) =>
        array.Write(ref writer, ImmutableCollectionsMarshal.AsArray(value), context);

    public override ImmutableArray<T> Read(ref WireReader reader, ReadContext context) =>
        ImmutableCollectionsMarshal.AsImmutableArray(array.Read(ref reader, context));
}
