using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>Finds where lines begin, from the bytes near a cut. The workers on both sides of a cut get the same answer.</summary>
internal sealed class LineFinder(SafeFileHandle file, long length, Encoding encoding, int markLength, string? separator = null)
{
    private const int BlockBytes = 4096;

    // Past this, the reader is sure to have refused the line.
    private const long MaxLineBytes = 4L * (LineReader.MaxLineLength + (2 * LineReader.MaxSeparatorLength));

    private readonly byte[] _lineFeed = encoding.GetBytes("\n");
    private readonly byte[] _carriageReturn = encoding.GetBytes("\r");
    private readonly byte[]? _separator = separator is null ? null : encoding.GetBytes(separator);

    /// <summary>The size of a code unit. Line endings take one, and a byte-order mark is made of whole ones.</summary>
    private int Unit => _lineFeed.Length;

    /// <summary>
    /// The first place at or after <paramref name="position"/> where a line is sure to begin, or the file ends. If there is none before
    /// <paramref name="giveUpAt"/>, the answer is only known not to be before that. By default it gives up in a line too long to read.
    /// </summary>
    public long NextLineStart(long position, long? giveUpAt = null) =>
        position <= markLength ? markLength
        : position >= length ? length
        : _separator is null ? AfterEnding(position, giveUpAt ?? (position + MaxLineBytes))
        : AfterSeparator(_separator, position, giveUpAt);

    private long AfterEnding(long position, long giveUpAt)
    {
        // A line begins at the position itself if the unit before it ends one.
        Span<byte> block = stackalloc byte[BlockBytes];
        var offset = (position - 1) / Unit * Unit;
        for (; offset < Math.Min(giveUpAt, length); offset += BlockBytes)
        {
            var units = ReadAt(offset, block);
            if (IndexOfEnding(units) is >= 0 and var index)
            {
                var next = offset + index + Unit;
                var isPair = units[index..].StartsWith(_carriageReturn) && ReadAt(next, block[..Unit]).SequenceEqual(_lineFeed);
                return isPair ? next + Unit : next;
            }
        }

        return Math.Min(offset, length);
    }

    /// <summary>
    /// Which bars of <c>|||||</c> make a <c>||</c> depends on where the run began. So only a match that no earlier one overlaps is taken
    /// for a cut: it is a separator from wherever one reads.
    /// </summary>
    private long AfterSeparator(byte[] sought, long position, long? giveUpAt)
    {
        var block = new byte[BlockBytes + sought.Length - 1];
        var offset = Math.Max(markLength, (position - (2 * sought.Length)) / Unit * Unit);
        var lastEnd = offset;
        for (; offset < Math.Min(giveUpAt ?? (lastEnd + MaxLineBytes), length); offset += BlockBytes)
        {
            var bytes = ReadAt(offset, block);
            for (var index = 0; bytes[index..].IndexOf(sought) is >= 0 and var skipped; index++)
            {
                index += skipped;
                if (index % Unit != 0)
                    continue;

                var isOverlapped = offset + index < lastEnd;
                lastEnd = offset + index + sought.Length;
                if (!isOverlapped && lastEnd >= position)
                    return lastEnd;
            }
        }

        return Math.Min(offset, length);
    }

    private Span<byte> ReadAt(long offset, Span<byte> block)
    {
        using var bytes = new FileSlice(file, offset, length);
        return block[..bytes.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)];
    }

    private int IndexOfEnding(ReadOnlySpan<byte> bytes) => Unit * Unit switch
    {
        sizeof(byte) => IndexOfEnding<byte>(bytes),
        sizeof(ushort) => IndexOfEnding<ushort>(bytes),
        _ => IndexOfEnding<uint>(bytes),
    };

    private int IndexOfEnding<TUnit>(ReadOnlySpan<byte> bytes)
        where TUnit : unmanaged, IEquatable<TUnit> =>
        MemoryMarshal.Cast<byte, TUnit>(bytes).IndexOfAny(MemoryMarshal.Read<TUnit>(_lineFeed), MemoryMarshal.Read<TUnit>(_carriageReturn));
}
