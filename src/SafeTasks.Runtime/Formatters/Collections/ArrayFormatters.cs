using System.Collections;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>An array of any rank, which may be one of a subtype of its declared items.</summary>
internal abstract class ArrayFormatter<TArray, T>(Formatter<T> item) : ContainerFormatter<TArray>
    where TArray : class
{
    private readonly Type _exact = typeof(TArray), _item = typeof(T);

    private CovariantItems<T> Covariant => field ??= new(item);

    internal sealed override Type FamilyOf(TArray value, WriteContext context) =>
        IsOfSubtype(value) ? Covariant.FamilyOf(value.GetType().GetElementType()!, value, context) : _item;

    protected void WriteItems(ref WireWriter writer, TArray value, ReadOnlySpan<T> items, WriteContext context)
    {
        if (IsOfSubtype(value))
            Covariant.Write(ref writer, items, Covariant.KeyOf(value.GetType().GetElementType()!, value, context), context);
        else
            item.WriteMany(ref writer, items, context);
    }

    protected T[] ReadItems(ref WireReader reader, ReadContext context) =>
        typeof(T).IsValueType ? item.ReadMany(ref reader, context) : Covariant.Read(ref reader, context);

    private bool IsOfSubtype(TArray value) => !typeof(T).IsValueType && value.GetType() != _exact;
}

internal sealed class ArrayFormatter<T>(Formatter<T> item) : ArrayFormatter<T[], T>(item)
{
    protected override bool HasIdentity(T[] value) => value.Length > 0;

    protected override void WriteContents(ref WireWriter writer, T[] value, WriteContext context) =>
        WriteItems(ref writer, value, value, context);

    protected override T[] ReadContents(ref WireReader reader, ReadContext context) => ReadItems(ref reader, context);
}

internal sealed class ListFormatter<T>(Formatter<T> item) : ContainerFormatter<List<T>>
{
    private readonly Type _item = typeof(T);

    internal override Type FamilyOf(List<T> value, WriteContext context) => _item;

    protected override void WriteContents(ref WireWriter writer, List<T> value, WriteContext context)
    {
        if (value.GetType() != typeof(List<T>))
            throw CollectionRefusals.Unknown(value, context);
        item.WriteMany(ref writer, CollectionsMarshal.AsSpan(value), context);
    }

    protected override List<T> ReadContents(ref WireReader reader, ReadContext context) => item.ReadList(ref reader, context);
}

/// <summary>The length of each dimension, then all items in row-major order.</summary>
internal sealed class GridFormatter<TArray, T>(Formatter<T> item) : ArrayFormatter<TArray, T>(item)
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

        WriteItems(ref writer, value, ItemsOf(array), context);
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Arrays of classes share their code.")]
    protected override TArray ReadContents(ref WireReader reader, ReadContext context)
    {
        var lengths = new int[typeof(TArray).GetArrayRank()];
        context.Require(reader.ReadArrayHeader() == lengths.Length + 1);
        var count = 1L;
        for (var dimension = 0; dimension < lengths.Length; dimension++)
            count = checked(count * (lengths[dimension] = reader.ReadInt32()));

        var items = ReadItems(ref reader, context);
        context.Require(count == items.Length);
        var array = items.GetType() == typeof(T[])
            ? Array.CreateInstanceFromArrayType(typeof(TArray), lengths)
            : Array.CreateInstance(items.GetType().GetElementType()!, lengths);
        new ReadOnlySpan<T>(items).CopyTo(ItemsOf(array));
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
