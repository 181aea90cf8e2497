using static SafeTasks.Behaviour.Basics;
using static SafeTasks.Behaviour.Faults;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task A_retried_partition_counts_once()
    {
        var counters = new TaskCounters();
        var rows = Numbers(5000, 4).Map(new FailFirstClosure(At: 2400)).WithCounters(counters);

        Assert.Equal(Enumerable.Range(0, 5000), await rows.CollectAsync());
        Assert.Equal(5000, counters["rows"]);
        Assert.Equal(Enumerable.Range(0, 5000), await rows.ToAsyncEnumerable().ToListAsync());
        Assert.Equal(10_000, counters["rows"]);
    }

    [Fact]
    public async Task A_failure_names_the_task_the_row_and_the_workers_exception()
    {
        var error = await FailsAsync(Numbers(9000, 3).Map(new AddClosure(0)).Map(new FailClosure(At: 5500)).CountAsync());

        Assert.Equal(("SafeTasks.Behaviour.Faults.Fail", 1, 2500, 4), (error.TaskId, error.PartitionIndex, error.RowIndex, error.Attempts));
        Assert.Equal((typeof(StockException).FullName, "out of stock"), (error.ExceptionType, error.ExceptionMessage));
        Assert.Contains("Faults.Fail(", error.WorkerStackTrace);
        Assert.Contains("the inner cause", error.ToString());
        Assert.Contains("at row 2500 of partition 1 after 4 attempts", error.Message);
    }

    [Fact]
    public async Task Every_shape_of_task_names_its_row()
    {
        var rows = Numbers(3000, 1);
        var pairs = rows.Map(new OneKeyClosure());

        Assert.Equal(2000, (await FailsAsync(rows.FlatMap(new FailLazilyClosure(2000)).CountAsync())).RowIndex);
        Assert.Equal(2000, (await FailsAsync(rows.MapPartitions(new FailInPartitionClosure(2000)).CountAsync())).RowIndex);
        Assert.Equal(2000, (await FailsAsync(rows.ReduceAsync(new FailToCombineClosure(2000)))).RowIndex);
        Assert.Equal(2000, (await FailsAsync(pairs.ReduceByKey(new FailToCombineClosure(2000)).CountAsync())).RowIndex);
    }

    [Fact]
    public async Task The_number_of_attempts_can_be_set()
    {
        await using var engine = CreateEngine(options => options.MaxAttempts = 1);
        Assert.Equal(1, (await FailsAsync(engine.Parallelize([0]).Map(new FailFirstClosure(0)).CountAsync())).Attempts);
    }

    [Fact]
    public async Task A_partition_task_cannot_swallow_the_failure_of_the_task_before_it()
    {
        var error = await FailsAsync(Numbers(10, 1).Map(new FailClosure(5)).MapPartitions(new SwallowClosure()).CollectAsync());
        Assert.Equal(("SafeTasks.Behaviour.Faults.Fail", 5), (error.TaskId, error.RowIndex));
    }

    [Fact]
    public async Task A_null_sequence_is_a_failure()
    {
        Assert.Contains("returned null", (await FailsAsync(Numbers(1).FlatMap(new NothingClosure()).CountAsync())).Message);
    }

    [Fact]
    public async Task A_timeout_inside_a_task_is_a_failure_and_not_a_cancellation()
    {
        Assert.Equal(typeof(TaskCanceledException).FullName, (await FailsAsync(Engine.RunAsync(new TimeOutClosure()))).ExceptionType);
    }

    [Fact]
    public async Task A_row_that_cannot_be_written_is_refused_by_path_without_a_retry()
    {
        var job = Numbers(1).Map(new TagClosure()).CollectAsync();
        if (SendsRowsAsBytes)
            Assert.Contains("Tags", (await Assert.ThrowsAsync<SafeTaskSerializationException>(() => job)).Message);
        else
            Assert.Single(await job);

        Assert.Equal(["tag"], Probe.Events);
    }

    [Fact]
    public async Task A_merge_that_changes_its_argument_is_safe_to_retry()
    {
        var merged = await Numbers(4, 4).Map(new WrapClosure()).ReduceAsync(new AppendClosure());
        Assert.Equal([0, 1, 2, 3], merged);
    }

    [Fact]
    public async Task Cancelling_stops_the_tasks_and_disposes_their_resources_before_it_throws()
    {
        using var cancellation = new CancellationTokenSource();
        var job = Numbers(2, 2).ForEachAsync(new HangClosure(), cancellation.Token);
        await Probe.UntilAsync(() => Probe.Count("open") == 2);
        await cancellation.CancelAsync();

        Assert.Equal(cancellation.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job)).CancellationToken);
        await AssertAllClosedAsync();
        Assert.Equal(2, Probe.Count("open"));
    }

    [Fact]
    public async Task A_task_that_ignores_the_token_is_stopped_between_rows()
    {
        using var cancellation = new CancellationTokenSource();
        var job = Numbers(50_000, 1).ForEachAsync(new SlowDownClosure(From: 20_000), cancellation.Token);
        await Probe.UntilAsync(() => Probe.Count("slow") > 0);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
        Assert.Equal(1, Probe.Count("slow"));
    }

    [Fact]
    public async Task A_failed_partition_stops_the_others()
    {
        await FailsAsync(Numbers(2, 2).Map(new FailClosure(At: 1)).ForEachAsync(new HangClosure()));
        await AssertAllClosedAsync();
    }

    [Fact]
    public async Task Disposing_the_engine_ends_its_jobs_and_refuses_new_ones()
    {
        var job = Numbers(1).ForEachAsync(new HangClosure());
        await Probe.UntilAsync(() => Probe.Count("open") == 1);
        await Engine.DisposeAsync();

        await AssertAllClosedAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => job);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => Numbers(1).CountAsync());
    }
}

public sealed class StockException() : Exception("out of stock", new IOException("the inner cause"));

public sealed record Tagged(HashSet<string> Tags);

public static partial class Faults
{
    [DistributedTask] public static int Fail(int x, [Capture] int at) => x == at ? throw new StockException() : x;
    [DistributedTask] public static int FailToCombine(int a, int b, [Capture] int at) => Fail(b, at);
    [DistributedTask] public static (int, int) OneKey(int x) => (0, x);
    [DistributedTask] public static int[] Nothing(int x) => null;
    [DistributedTask] public static void TimeOut() => throw new TaskCanceledException();
    [DistributedTask] public static List<int> Wrap(int x) => [x];

    [DistributedTask]
    public static int FailFirst(int x, [Capture] int at, TaskContext context)
    {
        context.Counters.Add("rows");
        return context.Attempt == 1 ? Fail(x, at) : x;
    }

    [DistributedTask]
    public static IEnumerable<int> FailLazily(int x, [Capture] int at)
    {
        yield return x;
        yield return Fail(x, at);
    }

    [DistributedTask]
    public static IEnumerable<int> FailInPartition([Partition] IEnumerable<int> rows, [Capture] int at) => rows.Select(x => Fail(x, at));

    [DistributedTask]
    public static IEnumerable<int> Swallow([Partition] IEnumerable<int> rows)
    {
        try
        {
            return [.. rows];
        }
        catch (StockException)
        {
            return [];
        }
    }

    /// <summary>A comparer is code, so a set that has one of its own cannot be written.</summary>
    [DistributedTask]
    public static Tagged Tag(int x, [Resource] Probe probe)
    {
        probe.Record("tag");
        return new Tagged(new(EqualityComparer<string>.Create((a, b) => a.Length == b.Length, tag => tag.Length)));
    }

    [DistributedTask]
    public static List<int> Append(List<int> a, List<int> b, TaskContext context)
    {
        a.AddRange(b);
        return context.Attempt == 1 && a.Count == 3 ? throw new IOException() : a;
    }

    [DistributedTask]
    public static Task Hang(int x, [Resource] Handle handle, CancellationToken token) => Task.Delay(Timeout.Infinite, token);

    /// <summary>Quick rows, so that batches grow, and then rows that last until the job is cancelled but never throw.</summary>
    [DistributedTask]
    public static void SlowDown(int x, [Capture] int from, [Resource] Probe probe, CancellationToken token)
    {
        if (x < from)
            return;

        probe.Record("slow");
        token.WaitHandle.WaitOne();
    }
}
