using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace SafeTasks.Engine.Files;

/// <summary>Reads lines from bytes of a file. Unlike a <see cref="StreamReader"/>, it limits lines and reads on after damage.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>In characters. Such a line still fits in a row, however it is encoded.</summary>
    public const int MaxLineLength = 16 * 1024 * 1024;

    public const int MaxSeparatorLength = 1024;

    private const int BlockBytes = 64 * 1024;

    private readonly TextFile _file;
    private readonly Stream _bytes;
    private readonly string? _separator;
    private readonly Decoder _decoder;
    private readonly byte[] _block;
    private readonly char[] _chars;

    /// <summary>The part of a line that was in earlier blocks.</summary>
    private readonly StringBuilder _begun = new();

    private int _next;
    private int _end;
    private bool _hasEnded;

    /// <param name="file">The file.</param>
    /// <param name="bytes">Some of its text, from the start of a line. The reader disposes it.</param>
    /// <param name="offset">Where in the text that begins.</param>
    public LineReader(TextFile file, Stream bytes, long offset)
    {
        _file = file;
        _bytes = bytes;
        _separator = file.Range.Separator;
        Damage = new DamageMarker(file.Encoding, _separator) { BlockOffset = offset };
        var marking = (Encoding)file.Encoding.Clone();
        marking.DecoderFallback = Damage;
        _decoder = marking.GetDecoder();
        _block = ArrayPool<byte>.Shared.Rent(BlockBytes);
        _chars = ArrayPool<char>.Shared.Rent(marking.GetMaxCharCount(BlockBytes) + MaxSeparatorLength);
    }

    /// <summary>While this has marks, each line must go through it.</summary>
    public DamageMarker Damage { get; }

    /// <summary>Whether reading stopped at a line of more than <see cref="MaxLineLength"/> characters.</summary>
    public bool IsAtLongLine => _begun.Length > MaxLineLength;

    private Span<char> Unread => _chars.AsSpan(_next, _end - _next);

    /// <summary>How much of the unread text is sure to be part of the line, if no ending is found in it.</summary>
    private int Settled => _hasEnded ? _end - _next : Math.Max(0, _end - _next - ((_separator ?? "\r\n").Length - 1));

    /// <summary>The next line without its ending. Null after the last, or at one that is too long.</summary>
    public string? ReadLine() => ReadWithinBlock() ?? ReadAcrossBlocks();

    /// <summary>The next line if it has been decoded already, so that nothing can fail.</summary>
    public string? ReadWithinBlock()
    {
        var text = Unread;
        var length = FindEnding(text, out var ending);
        if (length < 0)
            return null;

        _next += length + ending;
        return new string(text[..length]);
    }

    /// <summary>Reads all the rest, and counts the line endings in it.</summary>
    public long CountEndings()
    {
        var count = 0L;
        while (ReadBlock())
        {
            for (; FindEnding(Unread, out var ending) is >= 0 and var length; count++)
                _next += length + ending;

            _next += Settled;
            Damage.Forget();
        }

        return count;
    }

    public void Dispose()
    {
        _bytes.Dispose();
        ArrayPool<byte>.Shared.Return(_block);
        ArrayPool<char>.Shared.Return(_chars);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindEnding(ReadOnlySpan<char> text, out int ending)
    {
        if (_separator is { } separator)
        {
            ending = separator.Length;
            return text.IndexOf(separator);
        }

        ending = 1;
        var index = text.IndexOfAny('\r', '\n');
        if (index < 0 || text[index] == '\n')
            return index;

        if (index + 1 == text.Length)
            return _hasEnded ? index : -1;

        ending = text[index + 1] == '\n' ? 2 : 1;
        return index;
    }

    private string? ReadAcrossBlocks()
    {
        _begun.Clear();
        do
        {
            var length = FindEnding(Unread, out var ending);
            var taken = length < 0 ? Settled : length;
            _begun.Append(Unread[..taken]);
            _next += taken;
            if (IsAtLongLine)
                return null;

            if (length >= 0)
            {
                _next += ending;
                return _begun.ToString();
            }
        }
        while (ReadBlock());

        return _begun.Length > 0 ? _begun.ToString() : null;
    }

    /// <summary>Decodes a block after the unread text, which may be the start of an ending.</summary>
    private bool ReadBlock()
    {
        if (_hasEnded)
            return false;

        Unread.CopyTo(_chars);
        _end -= _next;
        _next = 0;
        var length = _bytes.Read(_block, 0, BlockBytes);
        _hasEnded = length == 0;

        // Checked for each block, so that no task is given a line of another version, even if the rest is never read.
        _file.ThrowIfChanged();
        _end += _decoder.GetChars(_block.AsSpan(0, length), _chars.AsSpan(_end), flush: _hasEnded);
        Damage.BlockOffset += length;
        return true;
    }
}
