using System.Diagnostics.CodeAnalysis;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks.Csv;

/// <summary>Reads the rows whose records begin in one range, wherever they end.</summary>
internal sealed class RangeReader<T> : IFileCursor, IDisposable
{
    private readonly CsvRange _range;
    private readonly Layout _layout;
    private readonly ColumnMap<T> _map;
    private readonly SourceRows _source;
    private readonly RecordReader _records;
    private readonly CellReader _cells;

    // If a row cannot be all empty, then empty quotes are an empty row too. If it can, they are how it is written.
    private readonly bool _needsValues;

    // Exact text has no mark for null, so there bare separators are a row of nulls.
    private readonly bool _keepsSeparators;

    public RangeReader(
        CsvRange range, Layout layout, ColumnMap<T> map, CsvOptions options, FileConventions conventions, ResourceOwner resources)
    {
        _range = range;
        _layout = layout;
        _map = map;
        _source = resources.Source;
        _records = new(range.Bytes with { End = range.Bytes.File.Length }, layout.Separator, range.FirstLine, range.StartsInQuotes);
        _cells = new(_records, layout, new Arbiter(options.Culture, conventions, layout, this, resources.CancellationToken), options);
        _needsValues = layout.Columns.Any(column => column is { Kind: not ColumnKind.Text, IsNullable: false, IsOptional: false });
        _keepsSeparators = options.ExactText && !_needsValues;
    }

    public string Path => _range.Bytes.File.Path;

    public long Position => _records.Line;

    public string Text => _records.Text;

    public long LineOf(long position) => position;

    /// <summary>Gives the next row that is not set aside.</summary>
    public bool TryRead([MaybeNullWhen(false)] out T row)
    {
        while (true)
        {
            Exception? misfit;
            try
            {
                row = default;
                if (!MoveNext())
                    return false;

                _source.Cursor = this;
                _source.CountRow();
                misfit = Parse(out row);
            }
            catch (Exception error)
            {
                // The fault is the file's, and not that of a row.
                _source.Cursor = null;
                if (FileFault.IsPermanent(error))
                    throw FileFault.Permanent(error);

                throw;
            }

            if (misfit is null)
                return true;

            _source.Reject(misfit);
        }
    }

    public void Dispose()
    {
        _source.Cursor = null;
        _records.Dispose();
    }

    /// <summary>Moves to the next record that holds data.</summary>
    private bool MoveNext()
    {
        while (_records.NextLine < _range.EndLine && _records.Read())
        {
            var beganEarlier = _range.StartsInQuotes && _records.Line == _range.FirstLine;
            if (!beganEarlier && _records.Line > _layout.HeaderLine && !IsEmpty())
                return true;
        }

        // The range in which a damaged record begins reports it, with its true line.
        var isOwn = !_range.StartsInQuotes || _records.Line > _range.FirstLine;
        return isOwn && _records.Damage is { } damage ? throw damage : false;
    }

    /// <summary>Returns what is wrong with the record, if anything. The type's own constructor may object too.</summary>
    private Exception? Parse(out T row)
    {
        row = default!;
        if (_records.InvalidBytes is { } invalid)
            return new InvalidDataException($"The row {invalid} To get past damaged bytes, add SkipFailedRows<InvalidDataException>.");

        if (_layout.FindMisfit(_records) is { } misfit)
            return new FormatException(misfit);

        try
        {
            row = _map.Read(_cells);
            return null;
        }
        catch (Exception error) when (error is not (PermanentFailureException or OperationCanceledException or IOException))
        {
            return error;
        }
    }

    private bool IsEmpty()
    {
        if (_records.IsBlank)
            return !_keepsSeparators || _records.Count == 1 || _layout.FindMisfit(_records) is not null;

        var index = 0;
        while (_needsValues && index < _records.Count && _records[index].Content.IsEmpty)
            index++;

        return index == _records.Count;
    }
}
