using System.Runtime.InteropServices;

namespace SafeTasks.Engine;

/// <summary>The rows that one attempt has set aside.</summary>
internal sealed class SkippedRows
{
    // They reach the driver in one message.
    private const int MaxCharacters = 16 * 1024 * 1024;

    private readonly List<(long Number, SkippedRow Row)> _rows = [];
    private readonly Dictionary<Guid, int> _counts = [];
    private long _characters;

    /// <summary>Sets a row aside. If it is one too many, gives the failure that ends the job.</summary>
    /// <param name="rule">The rule that caught the exception.</param>
    /// <param name="failure">How the row failed.</param>
    /// <param name="text">The row.</param>
    /// <param name="number">Its place in the attempt's files, since a reader may be ahead of the tasks.</param>
    public TaskFailure? Add(SkipRule rule, TaskFailure failure, string text, long number)
    {
        if (++CollectionsMarshal.GetValueRefOrAddDefault(_counts, rule.Id, out _) > rule.Max)
            return rule.Overrun(failure);

        var row = new FailedRow
        {
            File = failure.File,
            Line = failure.Line,
            Text = text,
            TaskId = failure.TaskId,
            ExceptionType = failure.ExceptionType,
            ExceptionMessage = failure.Message,
        };
        _rows.Add((number, new SkippedRow(rule.Id, row)));
        _characters += text.Length + failure.Message.Length;
        return _characters <= MaxCharacters ? null : failure with
        {
            Kind = FailureKind.Permanent,
            Message = $"{failure.Message} (The partition's failed rows pass the limit of {MaxCharacters} characters. Use more partitions.)",
        };
    }

    public SkippedRow[] InOrder() => [.. _rows.OrderBy(each => (each.Number, each.Row.Row.Line)).Select(each => each.Row)];
}
