using MessagePack;
using static MessagePack.MessagePackCode;

namespace SafeTasks.Serialization;

/// <summary>Finds the end of a MessagePack value in a loop. Before 3.1.7, MessagePack's own Skip recurses once for each level.</summary>
internal static class ValueLength
{
    /// <summary>Steps over one value of any depth. The reader must be over one block of memory.</summary>
    /// <exception cref="EndOfStreamException">The bytes stop before the value does.</exception>
    /// <exception cref="MessagePackSerializationException">They are not MessagePack.</exception>
    public static void SkipValue(this ref MessagePackReader reader) =>
        reader.ReadRaw(Of(reader.Sequence.FirstSpan[(int)reader.Consumed..]));

    /// <summary>The length of the value that the bytes start with.</summary>
    /// <inheritdoc cref="SkipValue" path="/exception"/>
    public static int Of(ReadOnlySpan<byte> bytes)
    {
        var position = 0L;
        for (var values = 1L; values > 0; values--)
        {
            // Each value takes at least a byte, so this also keeps the count from overflowing.
            if (values > bytes.Length - position)
                throw new EndOfStreamException();

            var (length, inside) = Measure(bytes[(int)position..]);
            position += length;
            values += inside;
        }

        return position <= bytes.Length ? (int)position : throw new EndOfStreamException();
    }

    /// <summary>How many arrays and maps well-formed bytes have, not counting empty ones.</summary>
    public static int ContainersIn(ReadOnlySpan<byte> bytes)
    {
        var count = 0;
        while (!bytes.IsEmpty)
        {
            var (length, inside) = Measure(bytes);
            bytes = bytes[(int)length..];
            count += inside > 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>Where each long value in a value ends, by where it starts.</summary>
    /// <inheritdoc cref="SkipValue" path="/exception"/>
    public static Dictionary<long, long> EndsIn(ReadOnlySpan<byte> bytes)
    {
        const int Long = 256;
        var ends = new Dictionary<long, long>();
        var open = new Stack<(long Start, long ValuesAfter)>();
        for (long position = 0, values = 1, end = Of(bytes); position < end;)
        {
            var (length, inside) = Measure(bytes[(int)position..]);
            open.Push((position, --values));
            position += length;
            values += inside;
            while (open.TryPeek(out var last) && last.ValuesAfter == values)
            {
                if (position - open.Pop().Start >= Long)
                    ends[last.Start] = position;
            }
        }

        return ends;
    }

    /// <summary>The bytes of a scalar or of a container's header, and the number of values in the container.</summary>
    private static (long Length, long Inside) Measure(ReadOnlySpan<byte> value) => value[0] switch
    {
        <= MaxFixInt or >= MinNegativeFixInt or MessagePackCode.Nil or False or True => (1, 0),
        <= MaxFixMap => (1, 2 * (value[0] - MinFixMap)),
        <= MaxFixArray => (1, value[0] - MinFixArray),
        <= MaxFixStr => (1 + value[0] - MinFixStr, 0),
        UInt8 or Int8 => (2, 0),
        MessagePackCode.UInt16 or MessagePackCode.Int16 => (3, 0),
        MessagePackCode.UInt32 or MessagePackCode.Int32 or Float32 => (5, 0),
        MessagePackCode.UInt64 or MessagePackCode.Int64 or Float64 => (9, 0),
        Bin8 or Str8 => (2 + Count(value, 1), 0),
        Bin16 or Str16 => (3 + Count(value, 2), 0),
        Bin32 or Str32 => (5 + Count(value, 4), 0),
        >= FixExt1 and <= FixExt16 => (2 + (1 << (value[0] - FixExt1)), 0),
        Ext8 => (3 + Count(value, 1), 0),
        Ext16 => (4 + Count(value, 2), 0),
        Ext32 => (6 + Count(value, 4), 0),
        Array16 => (3, Count(value, 2)),
        Array32 => (5, Count(value, 4)),
        Map16 => (3, 2 * Count(value, 2)),
        Map32 => (5, 2 * Count(value, 4)),
        NeverUsed => throw new MessagePackSerializationException(),
    };

    private static long Count(ReadOnlySpan<byte> value, int width)
    {
        if (value.Length <= width)
            throw new EndOfStreamException();

        var count = 0L;
        foreach (var digit in value.Slice(1, width))
            count = (count << 8) | digit;
        return count;
    }
}
