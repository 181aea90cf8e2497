using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>
/// What a range means for those after it. A line begins either between records or within quotes, and only all that is before it can tell
/// which. So a worker follows both, and the driver picks.
/// </summary>
/// <param name="Lines">How many lines begin in it.</param>
/// <param name="EndsInQuotes">Whether it ends within quotes, if it begins between records.</param>
/// <param name="StaysInQuotes">Whether it does if it begins within quotes.</param>
internal readonly record struct Survey(long Lines, bool EndsInQuotes, bool StaysInQuotes)
{
    public static RowType<Survey> RowType { get; } = CompilerServices.RowType.Of(
        EverydayFormatters.Converted<Survey, long>(Formatters.Int64, survey => survey.Pack(), Unpack), "CsvSurvey1");

    public static Survey Of(FileRange range, char separator, CancellationToken cancellationToken)
    {
        var outside = new QuoteScanner(separator, QuoteScanner.Place.CellStart);
        var inside = new QuoteScanner(separator, QuoteScanner.Place.InQuotes);
        var endings = 0L;
        var last = '\n';
        using var blocks = new TextBlocks(range);
        while (blocks.Next().Span is [var first, ..] text)
        {
            cancellationToken.ThrowIfCancellationRequested();
            endings += RecordReader.CountEndings(text) - (last == '\r' && first == '\n' ? 1 : 0);
            last = text[^1];

            // The two mostly meet at the first quoted cell, and never part again.
            var haveMet = inside == outside;
            outside.Skip(text);
            if (haveMet)
                inside = outside;
            else
                inside.Skip(text);
        }

        var lines = last is '\r' or '\n' ? endings : endings + 1;
        return new(lines, outside.At == QuoteScanner.Place.InQuotes, inside.At == QuoteScanner.Place.InQuotes);
    }

    private static Survey Unpack(long bits) => new(bits >> 2, (bits & 2) != 0, (bits & 1) != 0);

    private long Pack() => (Lines << 2) | (EndsInQuotes ? 2L : 0) | (StaysInQuotes ? 1L : 0);
}
