using System.Threading.Channels;
using static SafeTasks.Behaviour.Basics;
using static SafeTasks.Behaviour.Partitions;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Theory]
    [InlineData(10, 4, new[] { 3, 3, 2, 2 })]
    [InlineData(2, 4, new[] { 1, 1, 0, 0 })]
    [InlineData(0, 2, new[] { 0, 0 })]
    [InlineData(2, null, new[] { 1, 1 })]
    [InlineData(0, null, new int[0])]
    public async Task Rows_are_cut_into_the_partitions_asked_for(int count, int? partitions, int[] sizes)
    {
        var rows = Enumerable.Range(0, count);
        IEnumerable<int>[] sources = [rows, rows.ToArray(), rows.ToList(), rows.ToHashSet(), rows.Where(_ => true)];
        foreach (var source in sources)
            Assert.Equal(sizes, await Engine.Parallelize(source, partitions).MapPartitions(new SizeClosure()).CollectAsync());

        Assert.Equal(sizes, await Engine.Parallelize(rows.ToAsyncEnumerable(), partitions).MapPartitions(new SizeClosure()).CollectAsync());
    }

    [Fact]
    public async Task A_long_stream_is_read_once_in_bounded_partitions_even_when_they_are_retried()
    {
        var read = 0;
        var stream = Enumerable.Range(0, 200_000).Where(_ => ++read > 0);
        var sizes = await Engine.Parallelize(stream, 1).Map(new Faults.FailFirstClosure(At: 70_000)).MapPartitions(new SizeClosure())
            .CollectAsync();

        Assert.Equal((200_000, 200_000), (read, sizes.Sum()));
        Assert.All(sizes, size => Assert.InRange(size, 1, 65_536));
    }

    [Fact]
    public async Task A_stream_of_large_rows_is_cut_by_size()
    {
        var row = new byte[1024 * 1024];
        var sizes = await Engine.Parallelize(Enumerable.Repeat(row, 24).Where(_ => true), 1)
            .Map(new ByteCountClosure()).MapPartitions(new SizeClosure()).CollectAsync();

        Assert.Equal(24, sizes.Sum());
        Assert.All(sizes, size => Assert.InRange(size, 1, 8));
    }

    [Fact]
    public async Task An_endless_stream_is_read_only_a_little_ahead_and_is_disposed()
    {
        var (read, disposed) = (0, false);
        var first = await Engine.Parallelize(Endless()).Map(new AddClosure(1)).ToAsyncEnumerable().Take(3).ToListAsync();

        Assert.Equal([1, 2, 3], first);
        Assert.InRange(read, 3, 500_000);
        Assert.True(disposed);

        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                    yield return read++;
            }
            finally
            {
                disposed = true;
            }
        }
    }

    [Fact]
    public async Task Rows_of_a_stream_that_goes_quiet_are_not_held_back()
    {
        var source = Channel.CreateUnbounded<int>();
        source.Writer.TryWrite(1);

        Assert.Equal(2, await Engine.Parallelize(source.Reader.ReadAllAsync()).Map(new AddClosure(1)).ToAsyncEnumerable().FirstAsync());
    }

    [Fact]
    public async Task An_exception_from_the_source_reaches_the_caller_as_it_is()
    {
        var rows = Enumerable.Range(0, 100_000).Select(x => x < 99_999 ? x : throw new FormatException());
        await Assert.ThrowsAsync<FormatException>(() => Engine.Parallelize(rows).Map(new AddClosure(1)).CountAsync());
    }

    [Fact]
    public async Task One_row_can_fan_out_into_millions_and_only_the_winning_attempt_is_streamed()
    {
        var next = 0L;
        await foreach (var row in Numbers(1).FlatMap(new FanOutClosure(2_000_000)).ToAsyncEnumerable())
            Assert.True(row == next++);

        Assert.Equal(2_000_000, next);
    }

    [Fact]
    public async Task A_partition_task_may_leave_rows_unread()
    {
        Assert.Equal([0, 1_000_000], await Numbers(2_000_000, 2).MapPartitions(new FirstClosure()).CollectAsync());
    }

    [Fact]
    public async Task Reading_a_partition_twice_is_an_error_and_not_an_empty_result()
    {
        var error = await FailsAsync(Numbers(4, 1).MapPartitions(new ReadTwiceClosure()).CollectAsync());
        Assert.Contains("only once", error.ExceptionMessage);
    }

    [Fact]
    public async Task Rows_that_cannot_ship_stay_on_the_worker_and_pass_one_at_a_time()
    {
        var handles = Numbers(3000, 1).Map(new OpenRowClosure());
        Assert.Equal(3000, await handles.Map(new CloseRowClosure()).CountAsync());
        Assert.Equal(Enumerable.Repeat<string[]>(["open row", "close row"], 3000).SelectMany(pair => pair), Probe.Events);

        Probe.Reset();
#pragma warning disable SAFE204
        await Assert.ThrowsAsync<SafeTaskSerializationException>(() => handles.CollectAsync());
#pragma warning restore SAFE204
        Assert.Empty(Probe.Events);
    }

    [Fact]
    public async Task Progress_reports_each_partition_once()
    {
        var reports = new Reports();
        await Numbers(10, 4).WithProgress(reports).Map(new Faults.FailFirstClosure(At: 0))
            .Map(new BucketClosure(5)).ReduceByKey(new SumClosure()).Map(new ValueClosure()).CountAsync();

        // After a shuffle the partitions are the scheduler's, and so few rows make one.
        var count = DriverSchedules ? 8 : 5;
        Assert.Equal(((int[])[0, 0, 0, 0, 1, 1, 1, 1])[..count], reports.Select(report => report.Phase));
        Assert.Equal(((int[])[1, 2, 3, 4, 1, 2, 3, 4])[..count], reports.Select(report => report.CompletedPartitions));
        Assert.Equal([0, 1, 2, 3], reports[..4].Select(report => report.PartitionIndex).Order());
        Assert.Equal((4, 10, 1), (reports[3].TotalPartitions, reports[3].CompletedRows, reports[3].Retries));
        Assert.Equal(5, reports[^1].CompletedRows);
    }

    [Fact]
    public void Bad_arguments_are_refused_at_the_call()
    {
        Assert.Throws<ArgumentOutOfRangeException>("partitions", () => Numbers(1, 0));
        Assert.Throws<ArgumentNullException>("rows", () => Engine.Parallelize((int[])null));
        Assert.Throws<ArgumentNullException>("task", () => Numbers(1).Map((AddClosure)null));
    }
}

public static partial class Partitions
{
    [DistributedTask] public static IEnumerable<int> Size([Partition] IEnumerable<int> rows) => [rows.Count()];
    [DistributedTask] public static IEnumerable<int> First([Partition] IEnumerable<int> rows) => rows.Take(1);
    [DistributedTask] public static IEnumerable<int> ReadTwice([Partition] IEnumerable<int> rows) => rows.Concat(rows);
    [DistributedTask] public static int ByteCount(byte[] row) => row.Length;
    [DistributedTask] public static Action OpenRow(int x, [Resource] Probe probe) => new Handle("row", probe).Dispose;

    [DistributedTask]
    public static bool CloseRow(Action close)
    {
        close();
        return true;
    }

    [DistributedTask]
    public static IEnumerable<long> FanOut(int x, [Capture] int count, TaskContext context)
    {
        for (var i = 0L; i < count; i++)
            yield return context.Attempt == 1 && i == count - 1 ? throw new IOException() : i;
    }
}
