using System.Runtime.InteropServices;

namespace SafeTasks.Engine;

/// <summary>Where a failed row is in its input.</summary>
/// <param name="Input">Equal for every action that runs the same tasks under the same rules.</param>
/// <param name="Partition">The row's partition.</param>
/// <param name="Index">How many failed rows of that partition come before it. An action that stops early may not have met them all.</param>
internal readonly record struct RowPlace(object Input, int Partition, int Index);

/// <summary>Hands the rows that a plan's partitions set aside to the caller's <see cref="FailedRows"/>.</summary>
internal sealed class FailedRowCollector(JobObservers observers, TaskPlan plan)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<object, int> _occurrences = [];

    // The first stage has every rule that was given after it, and the last of those stands for all before.
    private object Input => field ??= plan.Stages.SelectMany(stage => stage.Skips.TakeLast(1), (stage, rule) => (stage.Task, rule)).First();

    /// <summary>Gives the failure that ends the job, if one of the rows is one too many.</summary>
    public TaskFailure? Add(int partition, IEnumerable<SkippedRow> rows)
    {
        lock (_gate)
        {
            foreach (var (index, (ruleId, row)) in rows.Index())
            {
                // A file's line is the same row in any dataset. Of other rows only the text is known.
                object key = (row.File is null ? ruleId : Guid.Empty, row.File, row.Line, row.Text, row.TaskId);
                var occurrence = CollectionsMarshal.GetValueRefOrAddDefault(_occurrences, key, out _)++;
                if (!observers.FailedRows![ruleId].TryAdd(row, (key, occurrence), new RowPlace(Input, partition, index)))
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
