namespace SafeTasks.Csv;

/// <summary>Stand-ins that pass through the parser as plain text. Each is half a surrogate pair, which no decoder gives alone.</summary>
internal static class Masks
{
    public const char StrayQuote = '\uD800';
    public const char InvalidBytes = '\uD801';

    public static bool Has(ReadOnlySpan<char> text, char mask) => IndexOf(text, mask) >= 0;

    public static string Remove(ReadOnlySpan<char> text) => string.Create(text.Length, text, static (unmasked, text) =>
    {
        text.CopyTo(unmasked);
        Replace(unmasked, StrayQuote, '"');
        Replace(unmasked, InvalidBytes, '\uFFFD');
    });

    private static void Replace(Span<char> text, char mask, char shown)
    {
        while (IndexOf(text, mask) is >= 0 and var index)
        {
            text[index] = shown;
            text = text[index..];
        }
    }

    private static int IndexOf(ReadOnlySpan<char> text, char mask)
    {
        for (var next = 0; text[next..].IndexOf(mask) is >= 0 and var skipped;)
        {
            next += skipped + 1;
            if (next == text.Length || !char.IsLowSurrogate(text[next]))
                return next - 1;
        }

        return -1;
    }
}
