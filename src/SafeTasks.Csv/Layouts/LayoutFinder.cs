using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>Finds a file's separator and header, by trying each separator on its first records.</summary>
internal abstract class LayoutFinder
{
    /// <summary>For a single column any of them fits, so the rarest in text comes first.</summary>
    protected virtual string Separators => "\t;,|";

    public static LayoutFinder For<T>(ColumnMap<T> map) =>
        map.Columns.Count > 0 ? new KnownColumns(map.Columns) : new UnknownColumns(map.ColumnNamed);

    /// <summary>Null for a file with nothing in it.</summary>
    public Layout? Find(FileRange range, CsvOptions options)
    {
        var whole = range with { Start = 0, End = range.File.Length };
        List<Table> tables = [];
        InvalidDataException? damage = null;
        foreach (var separator in options.Separator?.ToString() ?? Separators)
        {
            var sample = Sample.Take(whole, separator, options);
            damage ??= sample.Damage;
            if (sample is { Rows: [], Damage: null })
                return null;

            if (sample.Rows.Count > 0)
                tables.Add(options.HasHeader ? FindHeader(sample, mayHaveTitle: options.SkipLines is null) : WithoutHeader(sample));

            if (tables is [.., var last] && IsCertain(last))
                break;
        }

        return tables.Count > 0 ? Lay(BestOf(tables, range.File.Path), options, range.File.Path) : throw damage!;
    }

    protected abstract Table FindHeader(Sample sample, bool mayHaveTitle);

    /// <summary>How many columns a file without a header has.</summary>
    protected abstract int WidthOf(Sample sample);

    /// <summary>Whether no other separator need be tried.</summary>
    protected virtual bool IsCertain(Table table) => false;

    protected abstract Layout Lay(Table table, CsvOptions options, string path);

    private static Table BestOf(List<Table> tables, string path)
    {
        var best = tables.MaxBy(table => table.Rank)!;
        if (best.Header is { InvalidBytes: { } invalid })
            throw FileFault.At(path, best.First.Line, $"the header {invalid}");

        var tied = tables.Where(table => table.Rank == best.Rank).Select(table => table.Sample.Separator).ToList();
        if (tied.Count == 1 || best.Width == 1 || (best.Header is null && best.Agreement == 0))
            return best;

        var names = string.Join(" or by ", tied.Select(separator => separator == '\t' ? "tabs" : $"'{separator}'"));
        throw FileFault.At(path, best.First.Line, $"its cells could be separated by {names}. Set CsvOptions.Separator.");
    }

    private Table WithoutHeader(Sample sample)
    {
        var table = new Table(sample, Header: null, WidthOf(sample));
        var isSplit = table.Width > 1 && sample.Usual(row => row.Width) >= table.Width;
        return table with { Rank = (isSplit ? 1 : 0, table.Agreement, 0, 0) };
    }
}
