using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>One way to read the start of a file, which may not be the right one.</summary>
/// <param name="Sample">Its rows under one separator.</param>
/// <param name="Header">Null if the caller said that there is none.</param>
/// <param name="Width">How many columns there would be.</param>
internal sealed record Table(Sample Sample, SampleRow? Header, int Width)
{
    /// <summary>What speaks for it, the weightiest first. The greatest wins.</summary>
    public (double, double, double, double) Rank { get; init; }

    public SampleRow First => Header ?? Sample.Rows[0];

    public List<SampleRow> Rows => Sample.Rows[(Header is null ? 0 : Sample.Rows.IndexOf(Header) + 1)..];

    /// <summary>The share of the rows that have as many cells as there are columns.</summary>
    public double Agreement => Rows.Select(row => row.Width == Width ? 1.0 : 0).DefaultIfEmpty(1).Average();

    /// <summary>The layout with these columns, of which the cells past <paramref name="width"/> must be empty.</summary>
    public Layout Lay(IReadOnlyList<Column> columns, int[] cells, int width, CsvOptions options)
    {
        // If most rows end with a separator that the header lacks, any may.
        var rows = Rows;
        var usualWidth = rows.CountBy(row => row.Width).FirstOrDefault(same => 2 * same.Value > rows.Count).Key;
        return new Layout
        {
            Separator = Sample.Separator,
            HeaderLine = Header?.Line ?? options.SkipLines ?? 0,
            Columns = columns,
            Cells = cells,
            MinWidth = Math.Max(Header?.Reach ?? 0, cells.Max() + 1),
            Width = width,
            MaxWidth = Math.Max(Width, usualWidth),
            IsPadded = First.PaddedCells >= (Header is null ? Math.Max(1, Width - 1) : 1),
        };
    }
}
