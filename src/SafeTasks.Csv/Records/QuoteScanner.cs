namespace SafeTasks.Csv;

/// <summary>
/// The one rule for what a quote means, which cutting and reading share. A quote opens a cell only if nothing but spaces comes before it
/// there. Any other outside of quotes is a stray, as in <c>5" disk</c>, and is just text.
/// </summary>
internal record struct QuoteScanner(char Separator, QuoteScanner.Place At)
{
    internal enum Place
    {
        CellStart,
        InText,
        InQuotes,
        AfterQuote,
    }

    /// <summary>Moves past the next stray and returns its index, or past all of the text and returns -1.</summary>
    public int NextStray(ReadOnlySpan<char> text)
    {
        var next = 0;
        while (text[next..].IndexOf('"') is >= 0 and var length)
        {
            Pass(text.Slice(next, length));
            next += length + 1;
            if (At == Place.InText)
                return next - 1;

            // A quote right after the closing one is the second of a pair.
            At = At == Place.InQuotes ? Place.AfterQuote : Place.InQuotes;
        }

        Pass(text[next..]);
        return -1;
    }

    public void Skip(ReadOnlySpan<char> text)
    {
        while (NextStray(text) is >= 0 and var stray)
            text = text[(stray + 1)..];
    }

    private void Pass(ReadOnlySpan<char> withoutQuotes)
    {
        if (At == Place.InQuotes || withoutQuotes.IsEmpty)
            return;

        var startsCell = withoutQuotes.TrimEnd(' ') is [.., var last] ? last == Separator || last is '\r' or '\n' : At == Place.CellStart;
        At = startsCell ? Place.CellStart : Place.InText;
    }
}
