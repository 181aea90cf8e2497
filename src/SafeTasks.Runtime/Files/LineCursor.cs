using System.Collections;

namespace SafeTasks.Engine.Files;

/// <summary>Goes through the lines of one range, once, and knows which it is at. It is no iterator, since that is slower.</summary>
internal sealed class LineCursor(FileRange range, SourceRows source, CancellationToken cancellationToken)
    : IFileCursor, IEnumerable<string>, IEnumerator<string>
{
    private const string Unknown = "\uFFFD";

    private TextFile? _file;
    private LineReader? _reader;
    private bool _hasMarks;
    private long? _linesBefore;

    public string Path => range.File.Path;

    /// <summary>Counts from the range's first line, which is one.</summary>
    public long Position { get; private set; }

    public string Text { get; private set; } = "";

    public string Current => Text;

    object IEnumerator.Current => Text;

    public long LineOf(long position) => (_linesBefore ??= CountLinesBefore()) + position;

    public IEnumerator<string> GetEnumerator() => this;

    IEnumerator IEnumerable.GetEnumerator() => this;

    public bool MoveNext()
    {
        if (_hasMarks || _reader?.ReadWithinBlock() is not { } line)
            return MoveWithCare();

        MoveTo(line);
        return true;
    }

    public void Reset() => throw new NotSupportedException();

    public void Dispose()
    {
        _reader?.Dispose();
        _reader = null;
        _file?.Dispose();
    }

    private void MoveTo(string line)
    {
        Text = line;
        Position++;
        source.CountRow();
    }

    private bool MoveWithCare()
    {
        // What goes wrong until the next line is found is the fault of the file, and not of the line before.
        for (source.Cursor = null; ReadLine() is { } line; source.Cursor = null)
        {
            source.Cursor = this;
            MoveTo(line);
            _hasMarks = _reader!.Damage.HasMarks;
            if (!_hasMarks || Repair(_reader.Damage, _file!))
                return true;
        }

        return false;
    }

    /// <summary>Keeps the engine from retrying what would fail again. Other I/O errors may pass, and are retried.</summary>
    private string? ReadLine()
    {
        try
        {
            _reader ??= Open();
            return _reader.ReadLine() ?? (!_reader.IsAtLongLine ? null : throw new InvalidDataException(
                $"'{Path}' has a line of more than {LineReader.MaxLineLength} characters, which is the limit, " +
                $"at line {LineOf(Position + 1)}. If something else ends its lines, pass that as the separator."));
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException or UnauthorizedAccessException)
        {
            throw new PermanentFailureException(error, anotherWorkerMayHelp: error is not InvalidDataException);
        }
    }

    private LineReader Open()
    {
        _file = new TextFile(range);
        var (bytes, offset) = _file.OpenRange();
        return new LineReader(_file, bytes, offset);
    }

    /// <summary>Replaces the invalid bytes of the current line, if it has any. False if the line was set aside for them.</summary>
    private bool Repair(DamageMarker damage, TextFile file)
    {
        var line = Text;
        var invalidAt = damage.Repair(ref line, range.Replacement ?? Unknown);
        Text = line;
        if (invalidAt is null || range.Replacement is not null)
            return true;

        var place = $"line {LineOf(Position)} (byte {invalidAt}{(file.IsGzip ? " once unpacked" : "")})";
        var remedy = file.HasMark ? "Its byte-order mark settles the encoding" : "If it is text in another encoding, pass that Encoding";
        source.Reject(new InvalidDataException(
            $"'{Path}' is not valid {file.Encoding.WebName} at {place}. {remedy}. To get past damaged bytes, " +
            "add SkipFailedRows<InvalidDataException>, or pass an Encoding with a DecoderReplacementFallback."));
        return false;
    }

    private long CountLinesBefore()
    {
        if (range.Start == 0)
            return 0;

        using var file = new TextFile(range);
        return file.CountLinesBeforeRange(cancellationToken);
    }
}
