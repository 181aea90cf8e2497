namespace SafeTasks.Engine;

/// <summary>One call of <c>SkipFailedRows</c>, as plain data. A worker compares the names of types, and loads none.</summary>
internal sealed record SkipRule(Guid Id, string ExceptionType, int Max)
{
    public bool Catches(Exception exception)
    {
        for (var type = exception.GetType(); type is not null; type = type.BaseType)
        {
            if (type.ToString() == ExceptionType)
                return true;
        }

        return false;
    }

    /// <summary>Says that the row with this failure was one too many.</summary>
    public TaskFailure Overrun(TaskFailure last) => last with
    {
        Kind = FailureKind.Permanent,
        Message = $"{last.Message} (More than {Max} rows have failed, which is the max of their FailedRows.)",
    };
}

/// <summary>A row that an attempt set aside.</summary>
internal sealed record SkippedRow(Guid Rule, FailedRow Row);
