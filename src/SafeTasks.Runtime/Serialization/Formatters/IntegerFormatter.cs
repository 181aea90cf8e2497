using System.Numerics;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Any integer whose values all fit in a <see cref="long"/>.</summary>
internal sealed class IntegerFormatter<T> : NumberFormatter<T>
    where T : unmanaged, IBinaryInteger<T>
{
    public static readonly IntegerFormatter<T> Instance = new();

    public override void Write(ref WireWriter writer, T value, WriteContext context) => writer.Write(long.CreateTruncating(value));

    public override T Read(ref WireReader reader, ReadContext context) => Narrow(reader.ReadInt64(), context);

    protected override void WriteEach(ref WireWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        foreach (var item in items)
            writer.Write(long.CreateTruncating(item));
    }

    protected override void ReadEach(ref WireReader reader, Span<T> items, ReadContext context)
    {
        foreach (ref var item in items)
            item = Narrow(reader.ReadInt64(), context);
    }

    private static T Narrow(long value, ReadContext context)
    {
        var narrow = T.CreateTruncating(value);
        return long.CreateTruncating(narrow) == value ? narrow : throw context.Corrupt();
    }
}
