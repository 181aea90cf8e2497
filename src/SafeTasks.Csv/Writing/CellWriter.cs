using System.Buffers;
using System.Globalization;
using System.Text;
using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>Writes records so that <c>ReadCsv</c> gives their values back unchanged, and refuses those that it would not.</summary>
internal sealed class CellWriter(Stream file, IReadOnlyList<Column> columns, bool exactText) : ColumnWriter
{
    private const int LongestUsualValue = 64;

    // Other separators too, so that no reader takes them for this file's. Control characters, so that none takes it for binary.
    private static readonly SearchValues<char> NeedQuotes =
        SearchValues.Create([.. "\",;|\uFEFF", .. Enumerable.Range(0, ' ').Select(code => (char)code)]);

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly ArrayBufferWriter<char> _record = new();
    private readonly ArrayBufferWriter<byte> _bytes = new();

    internal override IReadOnlyList<Column> Columns => columns;

    /// <summary>Writes the header, if there are columns.</summary>
    public static CellWriter Start(Stream file, IReadOnlyList<Column> columns, bool exactText)
    {
        var writer = new CellWriter(file, columns, exactText);
        foreach (var (index, column) in columns.Index())
            writer.WriteText(index, column.Name is [_, ..] name ? name : throw new InvalidDataException("A column's name is empty."));

        if (columns.Count > 0)
            writer.EndRecord();

        return writer;
    }

    public void EndRecord()
    {
        if (_record.WrittenCount > RecordReader.MaxRecordLength)
            throw new InvalidDataException($"A row has more than {RecordReader.MaxRecordLength} characters as CSV, which is the limit.");

        if (_record.WrittenCount == columns.Count - 1)
            _record.Write(EndOfNulls());

        _record.Write("\n");
        try
        {
            Utf8.GetBytes(_record.WrittenSpan, _bytes);
        }
        catch (EncoderFallbackException)
        {
            throw new InvalidDataException("A row holds a lone surrogate, which UTF-8 cannot express. Look for a cut within a character.");
        }

        file.Write(_bytes.WrittenSpan);
        _record.ResetWrittenCount();
        _bytes.ResetWrittenCount();
    }

    public override void WriteNull(int column)
    {
        if (!columns[column].IsNullable && !exactText)
            throw new InvalidDataException($"'{columns[column].Name}' is null, and would come back as empty text. Declare it as string?.");

        Begin(column);
    }

    public override void WriteText(int column, string value)
    {
        Begin(column);
        var isGuarded = !exactText && FormulaGuard.IsNeededBy(value);
        var needsQuotes = value is "" or [' ', ..] or [.., ' '] || value.AsSpan().ContainsAny(NeedQuotes);
        if (!isGuarded && !needsQuotes)
        {
            _record.Write(value);
            return;
        }

        _record.Write(isGuarded ? ['"', FormulaGuard.Mark] : ['"']);
        _record.Write(value.Replace("\"", "\"\"", StringComparison.Ordinal));
        _record.Write("\"");
    }

    public override void WriteCharacter(int column, char value) => WriteText(column, value.ToString());

    public override void WriteBoolean(int column, bool value) => WriteText(column, value ? "true" : "false");

    public override void WriteWholeNumber<T>(int column, T value) => Format(column, value);

    public override void WriteRealNumber<T>(int column, T value) => Format(column, value);

    public override void WriteEnumeration<T>(int column, T value)
    {
        // A value without a name is a number, whose minus sign is no formula.
        var text = value.ToString();
        Begin(column);
        _record.Write(text.Contains(',') ? $"\"{text}\"" : text);
    }

    public override void WriteUuid(int column, Guid value) => Format(column, value);

    public override void WriteDate(int column, DateOnly value) => Format(column, value, "O");

    public override void WriteDateTime(int column, DateTime value) =>
        Format(column, value, value.Kind == DateTimeKind.Local ? "O" : "yyyy-MM-ddTHH:mm:ss.FFFFFFFK");

    public override void WriteDateTimeOffset(int column, DateTimeOffset value) => Format(column, value, "yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz");

    public override void WriteTime(int column, TimeOnly value) => Format(column, value, "HH:mm:ss.FFFFFFF");

    public override void WriteDuration(int column, TimeSpan value) => Format(column, value, "c");

    /// <summary>What keeps a row of nulls from being skipped as an empty one, and is still read as null.</summary>
    private string EndOfNulls() => columns[^1] switch
    {
        { Kind: not (ColumnKind.Text or ColumnKind.Character) } => "\"\"",
        _ when !exactText => $"\"{FormulaGuard.Null}\"",
        _ when columns.Count > 1 => "",
        var only => throw new InvalidDataException(
            $"'{only.Name}' is null and the only column, so exactText would make its row an empty line. Filter it out, or use \"\"."),
    };

    private void Begin(int column)
    {
        if (column > 0)
            _record.Write(",");
    }

    private void Format<T>(int column, T value, string? format = null)
        where T : ISpanFormattable
    {
        Begin(column);
        if (value.TryFormat(_record.GetSpan(LongestUsualValue), out var length, format, CultureInfo.InvariantCulture))
            _record.Advance(length);
        else
            _record.Write(value.ToString(format, CultureInfo.InvariantCulture));
    }
}
