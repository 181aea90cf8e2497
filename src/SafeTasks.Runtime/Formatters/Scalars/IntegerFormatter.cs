using System.Numerics;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Any integer whose values all fit in a <see cref="long"/>.</summary>
internal sealed class IntegerFormatter<T> : NumberFormatter<T>
    where T : unmanaged, IBinaryInteger<T>
{
    public static readonly IntegerFormatter<T> Instance = new();

    public override void Write(ref WireWriter writer, T value, WriteContext context) => writer.Write(long.CreateTruncating(value));

    public override T Read(ref WireReader reader, ReadContext context)
    {
        var value = reader.ReadInt64();
        var narrow = T.CreateTruncating(value);
        return long.CreateTruncating(narrow) == value ? narrow : throw context.Corrupt();
    }

    protected override void WriteEach(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context) => writer.WriteIntegers(items);

    protected override void ReadEach(ref WireReader reader, Span<T> items, ReadContext context) => reader.ReadIntegers(items);
}
