using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The first records of a file that are not blank, as one separator would split them.</summary>
internal sealed record Sample(char Separator, List<SampleRow> Rows, InvalidDataException? Damage)
{
    /// <summary>The header must be among these.</summary>
    public const int MaxRows = 100;

    public static Sample Take(FileRange whole, char separator, CsvOptions options)
    {
        using var records = new RecordReader(whole, separator);
        List<SampleRow> rows = [];
        var followsBlank = false;
        var characters = 0;
        while (rows.Count < MaxRows && characters < RecordReader.MaxRecordLength && records.Read())
        {
            if (!records.IsBlank && records.Line > (options.SkipLines ?? 0))
            {
                rows.Add(new SampleRow(records, followsBlank, options));
                characters += rows[^1].Cells.Sum(cell => cell.Length + 1);
            }

            followsBlank = records.IsBlank;
        }

        return new Sample(separator, rows, records.Damage);
    }

    /// <summary>The value that most rows have. Of several, the greatest.</summary>
    public int Usual(Func<SampleRow, int> measure) => Rows.CountBy(measure).MaxBy(same => (same.Value, same.Key)).Key;
}

/// <summary>A record that may be a title, the header or data.</summary>
internal sealed class SampleRow
{
    public SampleRow(RecordReader record, bool followsBlank, CsvOptions options)
    {
        Line = record.Line;
        FollowsBlank = followsBlank;
        IsClean = !record.IsMalformed && !record.HasStrays;
        InvalidBytes = record.InvalidBytes;
        Cells = new string[record.Count];
        for (var index = 0; index < Cells.Length; index++)
        {
            var cell = record[index];
            var text = cell.Text(isPadded: true);
            Cells[index] = cell.IsQuoted && !options.ExactText ? FormulaGuard.Remove(text) : text;
            PaddedCells += cell.IsPadded ? 1 : 0;
        }

        Reach = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
    }

    public long Line { get; }

    public string[] Cells { get; }

    public ColumnNames Names => field ??= new(Cells);

    public int Width => Cells.Length;

    /// <summary>Its width without the empty cells at its end.</summary>
    public int Reach { get; }

    public int PaddedCells { get; }

    public bool FollowsBlank { get; }

    /// <inheritdoc cref="RecordReader.InvalidBytes"/>
    public string? InvalidBytes { get; }

    /// <summary>Whether all its quotes stand around cells, which they seldom do under the wrong separator.</summary>
    public bool IsClean { get; }
}
