namespace SafeTasks.Engine.Files;

/// <summary>Goes through the lines of one range, and knows which it is at.</summary>
internal sealed class LineCursor(FileRange range, SourceRows source, CancellationToken cancellationToken) : IFileCursor
{
    private const string Unknown = "\uFFFD";

    private long? _linesBefore;

    public string Path => range.File.Path;

    /// <summary>Counts from the range's first line, which is one.</summary>
    public long Position { get; private set; }

    public string Text { get; private set; } = "";

    public long LineOf(long position) => (_linesBefore ??= CountLinesBefore()) + position;

    public IEnumerable<string> ReadLines()
    {
        using var file = Guarded(range, static range => new TextFile(range));
        var (bytes, offset) = Guarded(file, static file => file.OpenRange());
        using var reader = new LineReader(file, bytes, offset);
        source.Cursor = this;
        while (ReadLine(reader) is { } line)
        {
            Text = line;
            Position++;
            source.CountRow();
            if (!reader.Damage.HasMarks || Repair(reader.Damage, file))
                yield return Text;
        }

        source.Cursor = null;
        if (reader.IsAtLongLine)
        {
            throw Permanent(new InvalidDataException(
                $"'{Path}' has a line of more than {LineReader.MaxLineLength} characters, which is the limit, " +
                $"at line {LineOf(Position + 1)}. If something else ends its lines, pass that as the separator."));
        }
    }

    /// <summary>Whether a retry would fail again. Other I/O errors may pass.</summary>
    private static bool IsPermanent(Exception error) =>
        error is InvalidDataException or FileNotFoundException or UnauthorizedAccessException;

    private static PermanentFailureException Permanent(Exception error) => new(error, error is not InvalidDataException);

    private static TResult Guarded<T, TResult>(T from, Func<T, TResult> read)
    {
        try
        {
            return read(from);
        }
        catch (Exception error) when (IsPermanent(error))
        {
            throw Permanent(error);
        }
    }

    private string? ReadLine(LineReader reader)
    {
        try
        {
            return reader.ReadLine();
        }
        catch (Exception error) when (IsPermanent(error))
        {
            // The fault is the file's, and not that of the line before.
            source.Cursor = null;
            throw Permanent(error);
        }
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
