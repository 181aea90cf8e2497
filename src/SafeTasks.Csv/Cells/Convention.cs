namespace SafeTasks.Csv;

/// <summary>How a file writes what countries write differently. For one value, the ways in which it can be read.</summary>
[Flags]
internal enum Convention
{
    /// <summary>The value reads the same in either way, or in neither.</summary>
    None = 0,
    DecimalPoint = 1,
    DecimalComma = 2,
    DayFirst = 4,
    MonthFirst = 8,
    EitherMark = DecimalPoint | DecimalComma,
    EitherOrder = DayFirst | MonthFirst,
}
