using System.Globalization;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks.Csv;

/// <summary>Says how a value of the current record is to be read: by the option, or else by the file's evidence.</summary>
internal sealed class Arbiter(
    CultureInfo? culture, FileConventions conventions, Layout layout, IFileCursor cursor, CancellationToken cancellationToken)
{
    private const string SetCulture = "Set CsvOptions.Culture to the culture that the file was written in";

    private Convention _mark = culture is null ? Convention.None
        : culture.NumberFormat.NumberDecimalSeparator == "," ? Convention.DecimalComma
        : Convention.DecimalPoint;

    public bool HasDecimalPoint => _mark == Convention.DecimalPoint;

    public Convention DecimalMarkOf(ReadOnlySpan<char> text, Column column)
    {
        var fit = culture is null ? Numbers.Fit(text) : Convention.None;
        if (fit == Convention.None)
            return _mark;

        if (Settle(fit, Convention.EitherMark, column) is { } settled)
            return _mark = settled;

        // Beside commas, 1.234 is an ordinary number. So is 1,234 where there can be no fraction.
        return layout.SuggestsDecimalPoint && (text.Contains('.') || column.Kind == ColumnKind.WholeNumber)
            ? Convention.DecimalPoint
            : throw Fault(column, "has a number whose mark could be a decimal mark or stand between thousands, and no other value in the "
                + $"file shows which. {SetCulture}, such as en-US for 1,234.5 or de-DE for 1.234,5.");
    }

    /// <summary>Null if the text is no whole date.</summary>
    public DateTimeFormatInfo? DateFormatOf(ReadOnlySpan<char> text, Column column)
    {
        var (spelling, fit) = DateShape.Of(text);
        if (spelling == DateShape.Spelling.NoDate)
            return null;

        // ISO 8601 is in the Gregorian calendar, whatever the culture's is.
        if (spelling == DateShape.Spelling.YearFirst && text is [_, _, _, _, '-', ..])
            return DateTimeFormatInfo.InvariantInfo;

        // A culture that puts the year first says nothing of a date that has it last.
        if (culture?.DateTimeFormat is { } given && (fit == Convention.None || !given.ShortDatePattern.StartsWith('y')))
            return given;

        if (spelling == DateShape.Spelling.ShortYear && (IsDate(text, Convention.DayFirst) || IsDate(text, Convention.MonthFirst)))
            throw Fault(column, $"has a date with a year of two digits, which shows neither its century nor its place. {SetCulture}.");

        if (fit == Convention.None)
            return DateTimeFormatInfo.InvariantInfo;

        return Settle(fit, Convention.EitherOrder, column) is { } order
            ? Times.FormatFor(order)
            : throw Fault(column, "has a date that could begin with its day or with its month, and no other date in the file shows "
                + $"which. {SetCulture}, such as en-GB for day first or en-US for month first.");
    }

    private static bool IsDate(ReadOnlySpan<char> text, Convention order) => DateTime.TryParse(text, Times.FormatFor(order), out _);

    private static string Describe(Convention convention) => convention switch
    {
        Convention.DecimalPoint => "a number in the style of 1,234.5",
        Convention.DecimalComma => "a number in the style of 1.234,5",
        Convention.DayFirst => "a date with its day first",
        _ => "a date with its month first",
    };

    private Convention? Settle(Convention fit, Convention either, Column column)
    {
        var evidence = conventions.Find(either, cancellationToken);
        return evidence is null || fit.HasFlag(evidence.Convention) ? evidence?.Convention : throw Fault(
            column,
            $"has {Describe(fit)}, but '{evidence.Column}' on line {evidence.Line} has {Describe(evidence.Convention)}. "
            + $"{SetCulture}, and the others become bad rows.");
    }

    private PermanentFailureException Fault(Column column, string reason) =>
        FileFault.Permanent(FileFault.At(cursor.Path, cursor.Position, $"column '{column.Name}' {reason}"));
}
