using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>For a type with members: the header is the first row that has their names.</summary>
internal sealed class KnownColumns(IReadOnlyList<Column> columns) : LayoutFinder
{
    // The commonest first, since the first that fits ends the search.
    protected override string Separators => columns.Count > 1 ? ",;\t|" : base.Separators;

    protected override Table FindHeader(Sample sample, bool mayHaveTitle)
    {
        var candidates = mayHaveTitle ? sample.Rows : sample.Rows[..1];
        var header = candidates.Find(row => !MissingFrom(row).Any() && CountNamesIn(row) > 0) ?? candidates.MaxBy(CountNamesIn)!;
        var table = new Table(sample, header, header.Width);
        return table with { Rank = (CountNamesIn(header), -header.Line, header.Width, table.Agreement) };
    }

    protected override int WidthOf(Sample sample) => columns.Count;

    protected override bool IsCertain(Table table) => table.Header is { } header && CountNamesIn(header) > 1 && !MissingFrom(header).Any();

    protected override Layout Lay(Table table, CsvOptions options, string path)
    {
        var cells = table.Header is { } header ? Match(header, table.Sample, path) : [.. Enumerable.Range(0, columns.Count)];
        return table.Lay(columns, cells, table.Width, options);
    }

    private static string Quoted(IEnumerable<Column> some) => string.Join(", ", some.Select(column => $"'{column.Name}'"));

    private int CountNamesIn(SampleRow row) => columns.Count(column => row.Names.Find(column.Name).Length > 0);

    private IEnumerable<Column> MissingFrom(SampleRow row) =>
        columns.Where(column => !column.IsOptional && row.Names.Find(column.Name).Length == 0);

    private int[] Match(SampleRow header, Sample sample, string path)
    {
        if (CountNamesIn(header) == 0)
        {
            throw sample.Damage ?? new InvalidDataException(
                $"'{path}' has no header with {Quoted(columns)} in its first {Sample.MaxRows} rows. " +
                "Set CsvOptions.HasHeader to false if it has none, or else its Separator or SkipLines.");
        }

        if (MissingFrom(header).ToList() is [_, ..] missing)
        {
            throw FileFault.At(path, header.Line, $"the header lacks {Quoted(missing)}. Give a member its column's name with " +
                "[Column(\"name\")], or give its constructor parameter a default value if the column may be missing.");
        }

        var found = columns.Select(column => header.Names.Find(column.Name)).ToList();
        var uses = found.SelectMany(cells => cells).CountBy(cell => cell).ToDictionary();
        var unclear = columns.Where((_, index) => found[index].Sum(cell => uses[cell]) > 1).ToList();
        return unclear.Count == 0
            ? [.. found.Select(cells => cells is [var only] ? only : -1)]
            : throw FileFault.At(path, header.Line, $"the header does not have exactly one column for each of {Quoted(unclear)}.");
    }
}
