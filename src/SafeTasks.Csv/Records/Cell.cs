using System.Runtime.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>One cell of the current record. Spaces may stand around its quotes.</summary>
internal readonly ref struct Cell
{
    private readonly bool _mayBeMasked;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cell(ReadOnlySpan<char> raw, bool mayBeMasked)
    {
        _mayBeMasked = mayBeMasked;
        var trimmed = raw is [' ', ..] or [.., ' '] ? raw.Trim(' ') : raw;
        IsQuoted = trimmed is ['"', .., '"'];
        IsPadded = trimmed.Length < raw.Length;
        Content = IsQuoted ? trimmed[1..^1] : raw;
    }

    public bool IsQuoted { get; }

    /// <summary>Whether it has spaces at either end that are not within quotes.</summary>
    public bool IsPadded { get; }

    /// <summary>All of it, or what is within its quotes. A quote in there is still doubled.</summary>
    public ReadOnlySpan<char> Content { get; }

    /// <summary>For a value other than text, which spaces do not change.</summary>
    public ReadOnlySpan<char> Trimmed => Content.Trim();

    /// <param name="isPadded">Whether the file has spaces beside its separators, which are no part of the text.</param>
    public ReadOnlySpan<char> TextSpan(bool isPadded) => isPadded && !IsQuoted ? Content.Trim(' ') : Content;

    /// <inheritdoc cref="TextSpan"/>
    public string Text(bool isPadded)
    {
        var text = _mayBeMasked ? Masks.Remove(TextSpan(isPadded)) : TextSpan(isPadded).ToString();
        return IsQuoted ? text.Replace("\"\"", "\"", StringComparison.Ordinal) : text;
    }
}
