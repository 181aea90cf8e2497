using System.Collections.Concurrent;
using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The first value in a file that can be read in only one way, and so settles how all are read.</summary>
internal sealed record Evidence(Convention Convention, long Line, string Column);

/// <summary>
/// Looks for evidence from the start of a file, so that every partition finds the same. That happens only once a value calls for it, and
/// most files have it in their first rows.
/// </summary>
internal sealed class FileConventions(FileRange range, Layout layout)
{
    private readonly ConcurrentDictionary<Convention, Evidence?> _found = new();

    /// <summary>Whether that range is of the same file, in the same job.</summary>
    public bool IsFor(FileRange other) => other.Listing == range.Listing && other.File == range.File;

    /// <summary>Null if no value in the file tells the two apart.</summary>
    public Evidence? Find(Convention either, CancellationToken cancellationToken)
    {
        try
        {
            return _found.TryGetValue(either, out var known) ? known : _found[either] = Search(either, cancellationToken);
        }
        catch (Exception error) when (FileFault.IsPermanent(error))
        {
            // It must not pass for a fault of the row that asked.
            throw FileFault.Permanent(error);
        }
    }

    private static Convention FitOf(ColumnKind kind, ReadOnlySpan<char> text) => kind switch
    {
        ColumnKind.WholeNumber or ColumnKind.RealNumber => Numbers.Fit(text),
        ColumnKind.Date or ColumnKind.DateTime or ColumnKind.DateTimeOffset => DateShape.Of(text).Fit,
        _ => Convention.None,
    };

    private Evidence? Search(Convention either, CancellationToken cancellationToken)
    {
        using var records = new RecordReader(range with { Start = 0, End = range.File.Length }, layout.Separator);
        while (records.Read())
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (records.Line <= layout.HeaderLine || layout.FindMisfit(records) is not null)
                continue;

            for (var index = 0; index < layout.Cells.Length; index++)
            {
                var column = layout.Columns[index];
                var fit = layout.Cells[index] is >= 0 and var cell ? FitOf(column.Kind, records[cell].Trimmed) & either : Convention.None;
                if (fit != Convention.None && fit != either)
                    return new Evidence(fit, records.Line, column.Name);
            }
        }

        return records.Damage is { } damage ? throw damage : null;
    }
}
