using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests;

public sealed partial class RetriedRowTests
{
    [Theory]
    [InlineData(5)]
    [InlineData(100_000)]
    public async Task A_retry_gets_the_callers_own_rows_if_nothing_changed_them(int count)
    {
        await using var engine = new LocalEngine();
        var cells = Cells(count);

        var rows = await engine.Parallelize(cells, 1).Map(new Tasks.FailOnceClosure(At: count - 1)).CollectAsync();

        Assert.True(cells.SequenceEqual(rows, ReferenceEqualityComparer.Instance));
    }

    [Fact]
    public async Task Rows_that_were_changed_too_late_to_be_saved_fail_the_job_with_the_tasks_own_error()
    {
        await using var engine = new LocalEngine();
        var job = engine.Parallelize(Cells(100_000), 1).MapPartitions(new Tasks.BumpAtTheEndClosure());

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => job.CollectAsync());

        Assert.Equal(1, error.Attempts);
        Assert.Contains("The disk is busy. The partition was not tried again", error.Message, StringComparison.Ordinal);
    }

    private static Cell[] Cells(int count) => [.. Enumerable.Range(0, count).Select(value => new Cell { Value = value })];

    internal static partial class Tasks
    {
        [DistributedTask]
        public static Cell FailOnce(Cell cell, [Capture] int at, TaskContext context) =>
            cell.Value == at && context.Attempt == 1 ? throw new IOException() : cell;

        [DistributedTask]
        public static IEnumerable<int> BumpAtTheEnd([Partition] IEnumerable<Cell> cells, TaskContext context)
        {
            var values = cells.ToList().ConvertAll(cell => ++cell.Value);
            return context.Attempt == 1 ? throw new IOException("The disk is busy.") : values;
        }
    }
}
