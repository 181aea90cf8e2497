using SafeTasks.Engine;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>A dataset whose last task gives Arrow batches of these columns.</summary>
internal sealed record DatasetTable(SparkEngine Engine, Pipeline Pipeline, DataType.Types.Struct Columns, JobObservers Observers)
{
    /// <summary>As on any dataset, the later of two observers of a kind is told.</summary>
    public Task<Relation> OpenAsync(SparkJob job, JobObservers later, bool mustRunOnce)
    {
        var observers = new JobObservers(later.Progress ?? Observers.Progress, later.Counters ?? Observers.Counters)
        {
            FailedRows = Observers.FailedRows?.SetItems(later.FailedRows ?? []) ?? later.FailedRows,
        };
        return job.ToTableAsync(Pipeline, Columns, observers, mustRunOnce);
    }
}
