using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>Finds a file's separator and header, by trying each separator on its first records.</summary>
/// <param name="wanted">The type's columns. There are none if the file decides them.</param>
/// <param name="columnNamed">Makes one of those that the file decides.</param>
internal sealed class LayoutFinder(IReadOnlyList<Column> wanted, Func<string, Column> columnNamed)
{
    // For a single column any of them fits, and the first is the rarest in text.
    private const string Separators = "\t;,|";

    /// <summary>Null for a file with nothing in it.</summary>
    public Layout? Find(FileRange range, CsvOptions options)
    {
        var whole = range with { Start = 0, End = range.File.Length };
        var samples = (options.Separator?.ToString() ?? Separators).Select(separator => Sample.Take(whole, separator, options)).ToList();
        if (samples.Exists(sample => sample is { Rows: [], Damage: null }))
            return null;

        var guesses = samples.Where(sample => sample.Rows.Count > 0).Select(sample => GuessFrom(sample, options))
            .OrderByDescending(guess => guess.Rank).ToList();
        if (guesses is not [var best, .. var others])
            throw samples[0].Damage!;

        var path = range.File.Path;
        if (best.Header is { InvalidBytes: { } invalid, Line: var line })
            throw FileFault.At(path, line, $"the header {invalid}");

        var cells = best.Header is { } header && wanted.Count > 0 ? MatchColumns(header, best.Sample, path) : null;
        return best.Width > 1 && others is [var second, ..] && second.Rank == best.Rank
            ? throw FileFault.At(path, best.Sample.Rows[0].Line, $"its cells could be separated by {NameOf(best.Sample.Separator)} "
                + $"or by {NameOf(second.Sample.Separator)}. Set CsvOptions.Separator.")
            : Lay(best, cells, options, path);
    }

    private static string NameOf(char separator) => separator == '\t' ? "tabs" : $"'{separator}'";

    /// <summary>With no names to look for, the header is the first row as wide as most, if those above it look like a title.</summary>
    private static SampleRow FirstFullRow(Sample sample)
    {
        var reach = sample.Usual(row => row.Reach);
        var index = sample.Rows.FindIndex(row => row.Reach >= reach);
        var full = sample.Rows[index];
        var hasTitle = full.FollowsBlank || sample.Rows.Take(index).All(row => row.Cells.Count(cell => cell.Length > 0) <= 1);
        return hasTitle && !full.Cells.Any(IsNumberOtherThanYear) ? full : sample.Rows[0];

        static bool IsNumberOtherThanYear(string cell) => cell.Length is > 0 and not 4 && cell.All("0123456789.,-".Contains);
    }

    private Guess GuessFrom(Sample sample, CsvOptions options)
    {
        if (!options.HasHeader)
        {
            var width = wanted.Count > 0 ? wanted.Count : sample.Usual(row => row.Width);
            return new(sample, Header: null, width, (width > 1 ? 1 : 0, sample.Agreement(header: null, width), 0, 0));
        }

        var candidates = options.SkipLines is null ? sample.Rows : sample.Rows[..1];
        if (wanted.Count > 0)
        {
            var named = candidates.Find(row => !MissingFrom(row).Any() && CountNamesIn(row) > 0) ?? candidates.MaxBy(CountNamesIn)!;
            return new(sample, named, named.Width, (CountNamesIn(named), -named.Line, named.Width, sample.Agreement(named, named.Width)));
        }

        var header = candidates.Count > 1 ? FirstFullRow(sample) : candidates[0];
        var promise = (header.Width > 1 ? 2 : 0) + (header.IsClean ? 1 : 0);
        return new(sample, header, header.Width, (promise, sample.Agreement(header, header.Width), -header.Line, 0));
    }

    private int CountNamesIn(SampleRow row) => wanted.Count(column => ColumnNames.Find(column.Name, row.Cells).Length > 0);

    private IEnumerable<Column> MissingFrom(SampleRow row) =>
        wanted.Where(column => !column.IsOptional && ColumnNames.Find(column.Name, row.Cells).Length == 0);

    private int[] MatchColumns(SampleRow header, Sample sample, string path)
    {
        if (CountNamesIn(header) == 0)
        {
            throw sample.Damage ?? new InvalidDataException(
                $"'{path}' has no header with {Quoted(wanted)} in its first {Sample.MaxRows} rows. "
                + "Set CsvOptions.HasHeader to false if it has none, or else its Separator or SkipLines.");
        }

        if (MissingFrom(header).ToList() is [_, ..] missing)
        {
            throw FileFault.At(path, header.Line, $"the header lacks {Quoted(missing)}. Give a member its column's name with "
                + "[Column(\"name\")], or give its constructor parameter a default value if the column may be missing.");
        }

        var cells = wanted.Select(column => ColumnNames.Find(column.Name, header.Cells)).ToList();
        var unclear = wanted.Where((_, index) => cells[index] is [_, _, ..] || cells.Count(other => other.Intersect(cells[index]).Any()) > 1);
        return unclear.ToList() is [_, ..] twice
            ? throw FileFault.At(path, header.Line, $"the header does not have exactly one column for each of {Quoted(twice)}. Rename one.")
            : [.. cells.Select(found => found is [var only] ? only : -1)];

        static string Quoted(IEnumerable<Column> columns) => string.Join(", ", columns.Select(column => $"'{column.Name}'"));
    }

    private Layout Lay(Guess guess, int[]? cells, CsvOptions options, string path)
    {
        var (sample, header, width, _) = guess;
        var rows = sample.Below(header);
        var first = header ?? sample.Rows[0];

        // A separator at the end of each line makes no column.
        var used = Math.Clamp(rows.Append(first).Max(row => row.Reach), 1, width);
        var columns = wanted.Count > 0 ? wanted : NameColumns(header, used, path);
        return new Layout
        {
            Separator = sample.Separator,
            HeaderLine = header?.Line ?? options.SkipLines ?? 0,
            Columns = columns,
            Cells = cells ?? [.. Enumerable.Range(0, columns.Count)],
            MinWidth = cells is null ? columns.Count : header!.Reach,
            Width = cells is null ? columns.Count : width,
            MaxWidth = Math.Max(width, rows.Select(row => row.Width).DefaultIfEmpty().Min()),
            IsPadded = first.PaddedCells >= (header is null ? Math.Max(1, width - 1) : 1),
        };
    }

    private Column[] NameColumns(SampleRow? header, int count, string path)
    {
        var names = Enumerable.Range(0, count).Select(index => header?.Cells[index] is [_, ..] name ? name : $"Column{index + 1}").ToList();
        HashSet<string> seen = [];
        return names.FindIndex(name => !seen.Add(name)) is >= 0 and var again
            ? throw FileFault.At(path, header!.Line, $"columns {names.IndexOf(names[again]) + 1} and {again + 1} have the same name. "
                + "Rename one, or read a record that has neither.")
            : [.. names.Select(columnNamed)];
    }

    /// <summary>How the file reads under one separator. The greatest rank wins.</summary>
    private sealed record Guess(Sample Sample, SampleRow? Header, int Width, (int, double, double, double) Rank);
}
