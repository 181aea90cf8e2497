using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>Finds where lines begin, from the bytes near a cut. The workers on both sides of a cut get the same answer.</summary>
internal sealed class LineFinder(SafeFileHandle file, long length, Encoding encoding, int markLength)
{
    private const int BlockBytes = 4096;

    private readonly byte[] _lineFeed = encoding.GetBytes("\n");
    private readonly byte[] _carriageReturn = encoding.GetBytes("\r");

    /// <summary>The size of a code unit. Line endings take one, and a byte-order mark is made of whole ones.</summary>
    private int Unit => _lineFeed.Length;

    /// <summary>
    /// Where the first line at or after <paramref name="position"/> begins, or the file ends.
    /// If none begins before <paramref name="giveUpAt"/>, the answer is only known not to be before that.
    /// </summary>
    public long NextLineStart(long position, long giveUpAt)
    {
        if (position <= markLength)
            return markLength;

        if (position >= length)
            return length;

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
