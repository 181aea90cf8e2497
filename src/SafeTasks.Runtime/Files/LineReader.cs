using System.Buffers;
using System.Text;

namespace SafeTasks.Engine.Files;

/// <summary>Reads the lines of one range. Unlike a <see cref="StreamReader"/>, it limits lines and locates faults.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>In characters. Such a line still fits in a row, however it is encoded.</summary>
    public const int MaxLineLength = 16 * 1024 * 1024;

    private const int BlockBytes = 64 * 1024;

    private readonly TextFile _file;
    private readonly Stream _bytes;
    private readonly Decoder _decoder;
    private readonly byte[] _block;
    private readonly char[] _chars;

    /// <summary>The part of a line that was in earlier blocks.</summary>
    private readonly StringBuilder _begun = new();

    private long _blockOffset;
    private int _blockLength;
    private int _next;
    private int _end;
    private bool _followsReturn;
    private bool _hasEnded;

    public LineReader(TextFile file)
    {
        _file = file;
        (_bytes, _blockOffset) = file.OpenRange();
        _decoder = file.Encoding.GetDecoder();
        _block = ArrayPool<byte>.Shared.Rent(BlockBytes);
        _chars = ArrayPool<char>.Shared.Rent(file.Encoding.GetMaxCharCount(BlockBytes));
    }

    /// <summary>The next line without its ending, or null after the last.</summary>
    public string? ReadLine()
    {
        var text = _chars.AsSpan(_next, _end - _next);
        var length = text.IndexOfAny('\r', '\n');
        if (length < 0)
            return ReadAcrossBlocks();

        SkipEnding(_next + length);
        return new string(text[..length]);
    }

    public void Dispose()
    {
        _bytes.Dispose();
        ArrayPool<byte>.Shared.Return(_block);
        ArrayPool<char>.Shared.Return(_chars);
    }

    private void SkipEnding(int index)
    {
        _next = index + 1;
        if (_chars[index] != '\r')
            return;

        if (_next == _end)
            _followsReturn = true;
        else if (_chars[_next] == '\n')
            _next++;
    }

    private string? ReadAcrossBlocks()
    {
        _begun.Clear();
        do
        {
            var text = _chars.AsSpan(_next, _end - _next);
            var length = text.IndexOfAny('\r', '\n');
            _begun.Append(length < 0 ? text : text[..length]);
            if (_begun.Length > MaxLineLength)
                throw Fault(_blockOffset, place => $"has a line of more than {MaxLineLength} characters, which is the limit, at {place}.");

            if (length >= 0)
            {
                SkipEnding(_next + length);
                return _begun.ToString();
            }
        }
        while (ReadBlock());

        return _begun.Length > 0 ? _begun.ToString() : null;
    }

    private bool ReadBlock()
    {
        _next = 0;
        _end = 0;
        if (_hasEnded)
            return false;

        _blockOffset += _blockLength;
        _blockLength = _bytes.Read(_block, 0, BlockBytes);
        _hasEnded = _blockLength == 0;

        // Checked for each block, so that no task is given a line of another version, even if the rest is never read.
        _file.ThrowIfChanged();
        _end = Decode();
        if (_followsReturn && _end > 0)
        {
            _next = _chars[0] == '\n' ? 1 : 0;
            _followsReturn = false;
        }

        return true;
    }

    private int Decode()
    {
        try
        {
            return _decoder.GetChars(_block.AsSpan(0, _blockLength), _chars, flush: _hasEnded);
        }
        catch (DecoderFallbackException invalid)
        {
            // That exception quotes the bytes, so it is not kept as the cause.
            var name = _file.Encoding.WebName;
            throw Fault(
                _blockOffset + invalid.Index,
                place => $"is not valid {name} at {place}. If it is text in another encoding, pass that Encoding to ReadLines.");
        }
    }

    private InvalidDataException Fault(long offset, Func<string, string> describe) =>
        new($"'{_file.Path}' {describe(_file.Locate(offset))}");
}
