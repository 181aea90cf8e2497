using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>A file that a worker has open to read one range of it. It knows which bytes hold that range's lines.</summary>
internal sealed class TextFile(FileRange range) : IDisposable
{
    private readonly SafeFileHandle _handle = range.File.Open();
    private int _markLength;

    public FileRange Range => range;

    public string Path => range.File.Path;

    /// <summary>Known once <see cref="OpenRange"/> has been called, like all that depends on the file's first bytes.</summary>
    public Encoding Encoding { get; private set; } = TextEncodings.Utf8;

    public bool HasMark => _markLength > 0;

    public bool IsGzip { get; private set; }

    /// <summary>The bytes of the range's whole lines, and the offset of the first in the text.</summary>
    public (Stream Bytes, long Offset) OpenRange()
    {
        // What cannot be cut all belongs to its first range.
        if (Inspect() is not { } lines)
            return (range.Start == 0 ? OpenText() : Stream.Null, _markLength);

        var start = lines.NextLineStart(range.Start, giveUpAt: range.End);
        var end = start >= range.End ? start : lines.NextLineStart(range.End);
        return (new FileSlice(_handle, start, end), start);
    }

    public void ThrowIfChanged() => range.File.ThrowIfChanged(_handle);

    public long CountLinesBeforeRange(CancellationToken cancellationToken = default) => range.Start > 0 && Inspect() is { } lines
        ? LineIndex.Of(range).CountBefore(lines.NextLineStart(range.Start, giveUpAt: range.End), this, lines, cancellationToken)
        : 0;

    /// <summary>Counts the line endings from the start of a line up to an offset, in a file that can be cut.</summary>
    public long CountEndings(long start, long end)
    {
        using var reader = new LineReader(this, new FileSlice(_handle, start, end), start);
        return reader.CountEndings();
    }

    public void Dispose() => _handle.Dispose();

    /// <summary>Tells from its first bytes how to read the file. Null if it cannot be cut.</summary>
    private LineFinder? Inspect()
    {
        ThrowIfChanged();
        Span<byte> buffer = stackalloc byte[TextEncodings.HeadBytes];
        var head = ReadHead(new FileSlice(_handle, 0, range.File.Length), buffer);
        IsGzip = head.StartsWith(WholeGzipStream.Signature);
        if (IsGzip)
            head = ReadHead(OpenBytes(), buffer);

        if (BinaryFormats.Describe(head) is { } format)
            throw new InvalidDataException($"'{Path}' is not text but {format}");

        if (range.File.HasGzipName && !IsGzip)
            throw new InvalidDataException($"'{Path}' is not a gzip file, though its name ends in .gz.");

        (Encoding, _markLength) = TextEncodings.Detect(head, range);
        return !IsGzip && TextEncodings.CanCut(Encoding, range.Separator)
            ? new LineFinder(_handle, range.File.Length, Encoding, _markLength, range.Separator)
            : null;
    }

    private static Span<byte> ReadHead(Stream bytes, Span<byte> head)
    {
        using (bytes)
            return head[..bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private Stream OpenBytes() => IsGzip ? new WholeGzipStream(_handle, range.File) : new FileSlice(_handle, 0, range.File.Length);

    private Stream OpenText()
    {
        var bytes = OpenBytes();
        bytes.ReadExactly(stackalloc byte[_markLength]);
        return bytes;
    }
}
