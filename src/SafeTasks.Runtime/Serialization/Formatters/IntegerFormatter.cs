using System.Numerics;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>
/// Moves the small numbers that start a short array straight through the buffer. The bytes are the same as the writer's own,
/// whose bookkeeping for each value costs several times the value itself.
/// </summary>
internal abstract class IntegerFormatter<T> : NumberFormatter<T>
    where T : unmanaged, IBinaryInteger<T>, ISignedNumber<T>
{
    private const int LongestSmallNumber = 3;

    protected sealed override void WriteEach(ref MessagePackWriter writer, ReadOnlySpan<T> items, WriteContext context)
    {
        var bytes = writer.GetSpan(LongestSmallNumber * items.Length);
        var (count, length) = (0, 0);
        for (; count < items.Length && ulong.CreateTruncating(items[count]) is <= ushort.MaxValue and var number; count++)
        {
            if (number > byte.MaxValue)
            {
                bytes[length++] = MessagePackCode.UInt16;
                bytes[length++] = (byte)(number >> 8);
            }
            else if (number > MessagePackCode.MaxFixInt)
            {
                bytes[length++] = MessagePackCode.UInt8;
            }

            bytes[length++] = (byte)number;
        }

        writer.Advance(length);
        base.WriteEach(ref writer, items[count..], context);
    }

    protected sealed override void ReadEach(ref MessagePackReader reader, Span<T> items, ReadContext context)
    {
        // Every reader here is over one block of memory.
        var bytes = reader.Sequence.FirstSpan[(int)reader.Consumed..];
        var (count, length) = (0, 0);
        for (; count < items.Length; count++)
        {
            var (number, size) = bytes[length..] switch
            {
                [<= MessagePackCode.MaxFixInt and var small, ..] => (small, 1),
                [MessagePackCode.UInt8, var low, ..] => (low, 2),
                [MessagePackCode.UInt16, var high, var low, ..] => ((high << 8) | low, 3),
                _ => (0, 0),
            };
            if (size == 0)
                break;
            items[count] = T.CreateTruncating(number);
            length += size;
        }

        reader.ReadRaw(length);
        base.ReadEach(ref reader, items[count..], context);
    }
}
