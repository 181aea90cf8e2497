using System.Globalization;
using System.Text;

namespace SafeTasks;

/// <summary>Settles what a CSV file does not show by itself. Most files need none of this.</summary>
public sealed record CsvOptions
{
    /// <summary>
    /// Gives the decimal mark, the order of day and month, and the names of months. By default each file's own values must show the
    /// first two, and names are English. The machine's culture is never used.
    /// </summary>
    public CultureInfo? Culture { get; init; }

    /// <summary>A tab or an ASCII punctuation mark. By default it is the comma, semicolon, tab or bar that the file has.</summary>
    public char? Separator
    {
        get;
        init => field = value is null or '\t' || (value is > ' ' and <= '~' and not ('"' or '#') && !char.IsLetterOrDigit(value.Value))
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Separator), "It must be a tab, or ASCII punctuation other than \" and #.");
    }

    /// <summary>The encoding of files without a byte-order mark, as for <c>ReadLines</c>. The default is UTF-8.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether a row names the columns. If not, they come in the order of the type's members.</summary>
    public bool HasHeader { get; init; } = true;

    /// <summary>How many lines stand above the header, or above the data if there is none. By default a title is recognised.</summary>
    public int? SkipLines
    {
        get;
        init => field = value is not < 0 ? value : throw new ArgumentOutOfRangeException(nameof(SkipLines), "It must not be negative.");
    }

    /// <summary>
    /// Keeps an apostrophe that looks like the one that <c>WriteCsvAsync</c> puts before a formula, and a row of nothing but separators
    /// if every column may be empty.
    /// </summary>
    public bool ExactText { get; init; }
}
