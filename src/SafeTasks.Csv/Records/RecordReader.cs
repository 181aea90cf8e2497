using nietras.SeparatedValues;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>Splits text into records and cells, and knows their lines. It stops where it cannot tell the records apart.</summary>
internal sealed class RecordReader(FileRange range, char separator, long firstLine = 1, bool startsInQuotes = false) : IDisposable
{
    /// <summary>In characters. It bounds what a quote that is never closed can swallow.</summary>
    public const int MaxRecordLength = 4 * 1024 * 1024;

    private const string CloseQuote = "Close the quote, or double it if it is text within a quoted cell.";

    private readonly MaskedText _text = new(range, separator, startsInQuotes);
    private SepReader? _parser;

    /// <summary>The line on which the current record begins.</summary>
    public long Line { get; private set; }

    /// <summary>The line on which the next one does.</summary>
    public long NextLine { get; private set; } = firstLine;

    public int Count => Row.ColCount;

    /// <summary>Whether it has nothing but separators and spaces.</summary>
    public bool IsBlank { get; private set; }

    public bool HasStrays => _text.HasMasks && Masks.Has(Row.Span, Masks.StrayQuote);

    /// <summary>Says what to do if the record has bytes that are not of the file's encoding. Null if it has none.</summary>
    public string? InvalidBytes => _text.HasMasks && Masks.Has(Row.Span, Masks.InvalidBytes)
        ? $"is not valid {_text.EncodingName}. If the file is in another encoding, such as Windows-1252, set CsvOptions.Encoding."
        : null;

    /// <summary>Whether text follows the closing quote of a cell, as in <c>"Big" Joe</c>.</summary>
    public bool IsMalformed { get; private set; }

    /// <summary>The record as the file has it.</summary>
    public string Text => Masks.Remove(Row.Span);

    /// <summary>Why <see cref="Read"/> has returned false before the end, if it has.</summary>
    public InvalidDataException? Damage { get; private set; }

    private SepReader.Row Row => _parser!.Current;

    public Cell this[int index] => new(Row[index].Span, _text.HasMasks);

    public static int CountEndings(ReadOnlySpan<char> text) =>
        text.Count('\n') + (text.Count('\r') is > 0 and var returns ? returns - text.Count("\r\n") : 0);

    public bool Read()
    {
        Line = NextLine;
        try
        {
            _parser ??= new Sep(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(_text);
            if (!_parser.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            // That is Sep's own limit, which is a few times ours.
            return StopAtLongRecord();
        }

        var text = Row.Span;
        var hasQuotes = text.Contains('"');
        NextLine += 1 + (hasQuotes ? CountEndings(text) : 0);
        IsBlank = !text.ContainsAnyExcept(separator, ' ', '\t');
        IsMalformed = false;
        return text.Length > MaxRecordLength ? StopAtLongRecord() : !hasQuotes || CheckQuotes();
    }

    public void Dispose()
    {
        _parser?.Dispose();
        _text.Dispose();
    }

    private bool CheckQuotes()
    {
        var row = Row;
        if (int.IsOddInteger(row.Span.Count('"')))
            return Stop($"a quote in this record is still open where the file ends. {CloseQuote}");

        for (var index = 0; index < row.ColCount; index++)
            IsMalformed |= row[index].Span.Trim(' ') is ['"', .., not '"'];

        // On one line, that is one bad row. Over several, the opening quote has most likely swallowed good ones.
        return !IsMalformed || NextLine == Line + 1
            || Stop($"a quote in this record is not closed at the end of a cell, and takes in all up to line {NextLine - 1}. {CloseQuote}");
    }

    private bool StopAtLongRecord() =>
        Stop($"the record has more than {MaxRecordLength} characters, which is the limit. Look for a quote that is never closed.");

    private bool Stop(string reason)
    {
        Damage = FileFault.At(range.File.Path, Line, reason);
        return false;
    }
}
