using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>For a dictionary, which has no names to look for: only the shape of the rows shows the header.</summary>
internal sealed class UnknownColumns(Func<string, Column> columnNamed) : LayoutFinder
{
    private const int YearDigits = 4;

    protected override Table FindHeader(Sample sample, bool mayHaveTitle)
    {
        var header = mayHaveTitle ? BelowTitle(sample) : sample.Rows[0];
        var table = new Table(sample, header, header.Width);
        var form = (header.Width > 1 ? 2 : 0) + (header.IsClean ? 1 : 0);

        // A few bad rows must not turn a header into a title, above rows that happen to have one decimal comma each.
        var isBorneOut = table.Agreement > 0.5 && table.Rows.Take(1).All(row => row.Width == header.Width);
        return table with { Rank = (form, isBorneOut ? 1 : table.Agreement, -header.Line, table.Agreement) };
    }

    protected override int WidthOf(Sample sample) => sample.Usual(row => row.Width);

    protected override Layout Lay(Table table, CsvOptions options, string path)
    {
        // A separator at the end of each line makes no column.
        var width = Math.Clamp(table.Rows.Append(table.First).Max(row => row.Reach), 1, table.Width);
        if (options.SkipLines is null && table is { Header: { } header, Rows: [var next, ..] } && MayBeUpperRow(header, next, width))
        {
            throw FileFault.At(path, header.Line, $"this row has gaps, so the header could be it or the one on line {next.Line}. " +
                "Set CsvOptions.SkipLines to the number of lines above the header.");
        }

        var names = Enumerable.Range(0, width).Select(index => table.Header?.Cells[index] is [_, ..] name ? name : $"Column{index + 1}");
        var columns = names.Select(columnNamed).ToList();
        var twice = Enumerable.Range(1, width).GroupBy(number => columns[number - 1].Name).FirstOrDefault(same => same.Count() > 1);
        return twice is null
            ? table.Lay(columns, [.. Enumerable.Range(0, width)], width, options)
            : throw FileFault.At(path, table.First.Line, $"columns {string.Join(" and ", twice)} have the same name. Rename one.");
    }

    /// <summary>The first row as wide as most, if it could be a header and those above it a title. Otherwise the very first.</summary>
    private static SampleRow BelowTitle(Sample sample)
    {
        var reach = sample.Usual(row => row.Reach);
        var index = sample.Rows.FindIndex(row => row.Reach >= reach);
        var full = sample.Rows[index];
        var hasTitle = full.FollowsBlank || sample.Rows.Take(index).All(row => row.Cells.Count(cell => cell.Length > 0) <= 1);
        return hasTitle && !full.Cells.Any(IsData) ? full : sample.Rows[0];
    }

    /// <summary>Whether it looks like the names of groups of columns, above the names of the columns.</summary>
    private static bool MayBeUpperRow(SampleRow row, SampleRow next, int width) =>
        row.Cells.Take(width).Skip(1).Contains("")
        && next.Reach >= width
        && !next.Cells.Take(width).Any(cell => cell == "" || IsData(cell));

    // A year may name a column.
    private static bool IsData(string cell) => cell.Length is > 0 and not YearDigits && cell.All("0123456789.,-".Contains);
}
