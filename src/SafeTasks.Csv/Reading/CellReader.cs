using System.Globalization;
using System.Numerics;
using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>Gives the cells of the current record to a mapping, as values.</summary>
internal sealed class CellReader(RecordReader record, Layout layout, Arbiter arbiter, CsvOptions options) : ColumnReader
{
    private readonly int[] _cells = layout.Cells;

    internal override IReadOnlyList<Column> Columns => layout.Columns;

    public override bool Has(int column) => _cells[column] >= 0;

    public override bool IsNull(int column)
    {
        var cell = CellOf(column);
        if (Columns[column].Kind is not (ColumnKind.Text or ColumnKind.Character))
            return cell.Trimmed.IsEmpty;

        return cell.IsQuoted ? !options.ExactText && cell.Content is FormulaGuard.Null : cell.TextSpan(layout.IsPadded).IsEmpty;
    }

    public override string ReadText(int column)
    {
        var cell = CellOf(column);
        var text = cell.Text(layout.IsPadded);
        return cell.IsQuoted && !options.ExactText ? FormulaGuard.Remove(text) : text;
    }

    public override char ReadCharacter(int column) => ReadText(column) is [var only] ? only : throw Unreadable<char>(column);

    public override bool ReadBoolean(int column) => Words.TryParse(TextOf(column), out var value) ? value : throw Unreadable<bool>(column);

    public override T ReadWholeNumber<T>(int column) =>
        Numbers.TryParsePlain(TextOf(column), Numbers.Whole, out T value) ? value : ReadNumber<T>(column, Numbers.Whole);

    public override T ReadRealNumber<T>(int column)
    {
        var text = TextOf(column);
        var mayBePlain = arbiter.HasDecimalPoint || !text.ContainsAny('.', ',');
        if (mayBePlain && typeof(T) == typeof(decimal) && UsualForms.TryParse(text, out decimal usual))
            return T.CreateChecked(usual);

        return mayBePlain && Numbers.TryParsePlain(text, Numbers.Real, out T value) ? value : ReadNumber<T>(column, Numbers.Real);
    }

    public override T ReadEnumeration<T>(int column) => Words.TryParse(TextOf(column), out T value) ? value : throw Unreadable<T>(column);

    public override Guid ReadUuid(int column) => Guid.TryParse(TextOf(column), out var value) ? value : throw Unreadable<Guid>(column);

    public override DateOnly ReadDate(int column)
    {
        var text = TextOf(column);
        if (UsualForms.TryParse(text, out DateOnly value))
            return value;

        text = DateSpellings.Standardise(text);
        return arbiter.DateFormatOf(text, Columns[column]) is { } format && Times.TryParse(text, format, out value)
            ? value
            : throw Unreadable<DateOnly>(column, "It needs a day, a month and a year, and no time other than midnight.");
    }

    public override DateTime ReadDateTime(int column)
    {
        var text = DateSpellings.Standardise(TextOf(column));
        return arbiter.DateFormatOf(text, Columns[column]) is { } format && Times.TryParse(text, format, out DateTime value)
            ? value
            : throw Unreadable<DateTime>(column, "It needs a day, a month and a year.");
    }

    public override DateTimeOffset ReadDateTimeOffset(int column)
    {
        var text = DateSpellings.Standardise(TextOf(column));
        return arbiter.DateFormatOf(text, Columns[column]) is { } format && Times.TryParse(text, format, out DateTimeOffset value)
            ? value
            : throw Unreadable<DateTimeOffset>(column, "It needs a date, a time and an offset. Read a time without one as DateTime.");
    }

    public override TimeOnly ReadTime(int column) =>
        TimeOnly.TryParse(TextOf(column), options.Culture ?? CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Unreadable<TimeOnly>(column);

    public override TimeSpan ReadDuration(int column) => Times.TryParse(TextOf(column), out var value)
        ? value
        : throw Unreadable<TimeSpan>(column, "It needs hours, minutes and seconds.");

    private Cell CellOf(int column) => record[_cells[column]];

    private ReadOnlySpan<char> TextOf(int column) => CellOf(column).Trimmed;

    private T ReadNumber<T>(int column, NumberStyles styles)
        where T : struct, INumberBase<T>
    {
        var text = TextOf(column);
        if (options.Culture?.NumberFormat.CurrencySymbol is [_, ..] symbol && text.IndexOf(symbol) is >= 0 and var start)
            text = Numbers.Without(text, start, symbol.Length);

        return Numbers.TryParse(text, arbiter.DecimalMarkOf(text, Columns[column]), styles, out T value)
            ? value
            : throw Unreadable<T>(column, "It needs a number that fits, with no unit. A currency sign needs its CsvOptions.Culture.");
    }

    // The cell's text stays out of the message, which goes to logs.
    private FormatException Unreadable<T>(int column, string advice = "") => new(TextOf(column).IsEmpty
        ? $"Column '{Columns[column].Name}' is empty, and {typeof(T).Name} needs a value. Make the member nullable if it may have none."
        : $"Column '{Columns[column].Name}' cannot be read as {typeof(T).Name}. {advice}".TrimEnd());
}
