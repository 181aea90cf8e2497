using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The text of a range with its stray quotes masked, because Sep takes every quote to open or close a cell.</summary>
internal sealed class MaskedText(FileRange range, char separator, bool startsInQuotes) : TextReader
{
    private readonly TextBlocks _blocks = new(range);
    private QuoteScanner _quotes = new(separator, QuoteScanner.Place.CellStart);

    // The rest of a cell that an earlier range began is given a quote of its own, so that it is parsed as it was begun.
    private ReadOnlyMemory<char> _rest = startsInQuotes ? "\"".AsMemory() : default;

    /// <summary>Whether any of the <see cref="Masks"/> has been given so far.</summary>
    public bool HasMasks { get; private set; }

    public string EncodingName => _blocks.EncodingName;

    public override int Read(Span<char> buffer)
    {
        if (_rest.IsEmpty)
        {
            _rest = _blocks.Next();
            HasMasks |= _blocks.HasDamage;
        }

        var text = buffer[..Math.Min(buffer.Length, _rest.Length)];
        _rest.Span[..text.Length].CopyTo(text);
        _rest = _rest[text.Length..];
        for (var unscanned = text; _quotes.NextStray(unscanned) is >= 0 and var stray; unscanned = unscanned[(stray + 1)..])
        {
            unscanned[stray] = Masks.StrayQuote;
            HasMasks = true;
        }

        return text.Length;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read()
    {
        var one = '\0';
        return Read(new Span<char>(ref one)) == 0 ? -1 : one;
    }

    protected override void Dispose(bool disposing)
    {
        _blocks.Dispose();
        base.Dispose(disposing);
    }
}
