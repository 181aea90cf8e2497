using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>A file that a worker has open to read one range of it. It knows which bytes hold that range's lines.</summary>
internal sealed class TextFile : IDisposable
{
    private const int HeadBytes = 1024;

    // Past this, the reader is sure to have refused the line.
    private const long MaxLineBytes = 4L * (LineReader.MaxLineLength + 2);

    // Counting the lines before a fault is worth a second or so.
    private const long MaxBytesToCount = 1024 * 1024 * 1024;

    private readonly FileRange _range;
    private readonly SafeFileHandle _handle;
    private bool _isGzip;
    private int _markLength;

    public TextFile(FileRange range)
    {
        _range = range;
        _handle = range.File.Open();
    }

    public string Path => _range.File.Path;

    /// <summary>Known once <see cref="OpenRange"/> has been called.</summary>
    public Encoding Encoding { get; private set; } = TextEncodings.Utf8;

    /// <summary>The bytes of the range's whole lines, and the offset of the first in the text.</summary>
    public (Stream Bytes, long Offset) OpenRange()
    {
        ThrowIfChanged();
        Span<byte> head = stackalloc byte[HeadBytes];
        _isGzip = ReadHead(head).StartsWith(WholeGzipStream.Signature);
        if (_range.File.HasGzipName && !_isGzip)
            throw new InvalidDataException($"'{Path}' is not a gzip file, though its name ends in .gz.");

        (Encoding, _markLength) = TextEncodings.Detect(ReadHead(head), _range);

        // What cannot be cut all belongs to its first range.
        if (_isGzip || !TextEncodings.CanCut(Encoding))
            return (_range.Start == 0 ? OpenText() : Stream.Null, _markLength);

        var lines = new LineFinder(_handle, _range.File.Length, Encoding, _markLength);
        var start = lines.NextLineStart(_range.Start, giveUpAt: _range.End);
        var end = start >= _range.End ? start : lines.NextLineStart(_range.End, giveUpAt: _range.End + MaxLineBytes);
        return (new FileSlice(_handle, start, end), start);
    }

    public void ThrowIfChanged() => _range.File.ThrowIfChanged(_handle);

    /// <summary>Says where an offset of the text is, for an error. This reads all that comes before it.</summary>
    public string Locate(long offset)
    {
        var inBytes = _isGzip ? $"byte {offset} once unpacked" : $"byte {offset}";
        return offset <= MaxBytesToCount ? $"line {CountLineEndings(offset - _markLength) + 1} ({inBytes})" : inBytes;
    }

    public long CountLinesBeforeRange()
    {
        var (bytes, offset) = OpenRange();
        bytes.Dispose();
        return CountLineEndings(offset - _markLength);
    }

    public void Dispose() => _handle.Dispose();

    private Span<byte> ReadHead(Span<byte> head)
    {
        using var bytes = OpenBytes();
        return head[..bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private Stream OpenBytes()
    {
        var bytes = new FileSlice(_handle, 0, _range.File.Length);
        return _isGzip ? new WholeGzipStream(bytes, Path) : bytes;
    }

    private Stream OpenText()
    {
        var bytes = OpenBytes();
        bytes.ReadExactly(stackalloc byte[_markLength]);
        return bytes;
    }

    private long CountLineEndings(long byteCount)
    {
        // Another range may have invalid bytes too.
        var lenient = (Encoding)Encoding.Clone();
        lenient.DecoderFallback = DecoderFallback.ReplacementFallback;
        var decoder = lenient.GetDecoder();
        var block = new byte[64 * 1024];
        var chars = new char[lenient.GetMaxCharCount(block.Length)];
        var endings = 0L;
        var followsReturn = false;
        using var bytes = OpenText();
        while (bytes.Read(block, 0, (int)Math.Clamp(byteCount, 0, block.Length)) is > 0 and var read)
        {
            byteCount -= read;
            var text = chars.AsSpan(0, decoder.GetChars(block.AsSpan(0, read), chars, flush: false));
            endings += text.Count('\n') + text.Count('\r') - text.Count("\r\n") - (followsReturn && text.StartsWith('\n') ? 1 : 0);
            followsReturn = text.IsEmpty ? followsReturn : text.EndsWith('\r');
        }

        return endings;
    }
}
