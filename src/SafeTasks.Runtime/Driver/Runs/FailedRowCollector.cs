using System.Runtime.InteropServices;

namespace SafeTasks.Engine;

/// <summary>Orders failed rows: plans in the order in which they first set one aside, and within a plan by partition.</summary>
internal readonly record struct RowPlace(long Run, int Partition);

/// <summary>Hands the rows that a plan's partitions set aside to the caller's <see cref="FailedRows"/>.</summary>
internal sealed class FailedRowCollector(JobObservers observers, TaskPlan plan)
{
    private static long s_runs;

    private readonly Lock _gate = new();
    private readonly Dictionary<object, int> _occurrences = [];
    private long? _run;

    /// <summary>Gives the failure that ends the job, if one of the rows is one too many.</summary>
    public TaskFailure? Add(int partition, IEnumerable<SkippedRow> rows)
    {
        lock (_gate)
        {
            foreach (var (ruleId, row) in rows)
            {
                // A file's line is the same row in any dataset. Of other rows only the text is known.
                object key = (row.File is null ? ruleId : Guid.Empty, row.File, row.Line, row.Text, row.TaskId);
                var occurrence = CollectionsMarshal.GetValueRefOrAddDefault(_occurrences, key, out _)++;
                var place = new RowPlace(_run ??= Interlocked.Increment(ref s_runs), partition);
                if (!observers.FailedRows![ruleId].TryAdd(row, (key, occurrence), place))
                    return plan.Stages.SelectMany(stage => stage.Skips).First(rule => rule.Id == ruleId).Overrun(FailureOf(row));
            }

            return null;
        }
    }

    private static TaskFailure FailureOf(FailedRow row) =>
        new(FailureKind.Task, row.TaskId, RowIndex: null, row.ExceptionType, row.ExceptionMessage, Details: "")
        {
            File = row.File,
            Line = row.Line,
        };
}
