namespace SafeTasks.Csv;

/// <summary>
/// The apostrophe that keeps a spreadsheet from running text as a formula. Text that already looks guarded gets one more, so that taking
/// one off is exact. A guarded cell is always quoted, which tells it from most text in other programs' files.
/// </summary>
internal static class FormulaGuard
{
    public const char Mark = '\'';

    /// <summary>Stands for null in a row that would otherwise be empty, and so be skipped.</summary>
    public const string Null = "'";

    // Spreadsheets in East Asian settings take the full-width signs too.
    private const string Triggers = "=+-@\t\r\n\uFF1D\uFF0B\uFF0D\uFF20";

    public static bool IsNeededBy(ReadOnlySpan<char> text) =>
        text.TrimStart("' ") is [var first, ..] ? Triggers.Contains(first) : !text.IsEmpty && !text.ContainsAnyExcept(Mark);

    public static string Remove(string text) => text.StartsWith(Mark) && IsNeededBy(text.AsSpan(1)) ? text[1..] : text;
}
