using System.Collections.Concurrent;
using static SafeTasks.Behaviour.SlowRows;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task Exactly_as_many_rows_as_were_asked_for_are_in_flight_and_results_keep_their_order()
    {
        var rows = await Numbers(100, 1).Map(new MeetClosure()).CollectAsync();

        Assert.Equal(Enumerable.Range(0, 100), rows.Select(row => row.Id));
        Assert.Equal(Service.Slots, rows.Max(row => row.AtOnce));
    }

    [Fact]
    public async Task Rows_go_on_behind_a_slow_one_but_only_so_far()
    {
        var started = (await Numbers(5000, 1).Map(new WaitForOthersClosure()).CollectAsync())[0];
        Assert.InRange(started, 9 * 4, 9 * 4 * 32);
    }

    [Fact]
    public async Task Concurrent_tasks_of_every_shape_chain_and_end_in_any_action()
    {
        var rows = Numbers(600, 2)
            .Map(new JitterClosure())
            .Filter([DistributedTask(Concurrency = 3)] async (n) => await Jitter(n) % 3 > 0)
            .Map(async n => await Jitter(n))
            .FlatMap(new TwiceClosure());
        var expected = Enumerable.Range(0, 600).Where(n => n % 3 > 0).SelectMany(n => new[] { n, -n }).ToList();

        Assert.Equal(expected, await rows.CollectAsync());
        Assert.Equal(expected, await rows.MapPartitions(all => all.Select(n => n)).Map(new JitterClosure()).ToAsyncEnumerable().ToListAsync());
        Assert.Equal(expected[..5], await rows.TakeAsync(5));
        Assert.Equal(expected.Sum(Math.Abs), await rows.Map(n => Math.Abs(n)).Map(new JitterClosure()).ReduceAsync((a, b) => a + b));

        var counters = new TaskCounters();
        await rows.WithCounters(counters).ForEachAsync(new CountClosure());
        Assert.Equal(expected.Count, counters["rows"]);
    }

    [Fact]
    public async Task A_row_in_flight_is_not_changed_by_the_task_that_refills_it()
    {
        var rows = Numbers(1).FlatMap(new BadRows.RefillOneListClosure()).Map([DistributedTask(Concurrency = 4)] async (list) =>
        {
            await Task.Delay(20);
            return list[0];
        });

        Assert.Equal([0, 1, 2], await rows.CollectAsync());
    }

    [Fact]
    public async Task A_failure_stops_the_rows_in_flight_before_their_resource_is_disposed()
    {
        var error = await FailsAsync(Numbers(100, 1).Map(new FailAmongSleepersClosure()).CountAsync());
        Assert.Equal((0, "first", 4), (error.RowIndex, error.ExceptionMessage, error.Attempts));
        Assert.Equal(Probe.Count("open line") * Service.Slots, Probe.Count("stopped"));
    }

    [Fact]
    public async Task Only_the_row_that_failed_is_tried_again_and_only_its_last_try_counts()
    {
        var counters = new TaskCounters();
        var rows = await Numbers(200, 1).Map(new FlakyClosure(Failures: 2)).WithCounters(counters).CollectAsync();

        Assert.Equal(Enumerable.Range(0, 200).Select(n => (n, n % 10 == 0 ? 3 : 1)), rows);
        Assert.Equal((200, 200), (counters["before"], counters["after"]));
    }

    [Fact]
    public async Task A_row_that_has_had_its_attempts_fails_its_partition_or_is_set_aside()
    {
        var rows = Numbers(25, 1).Filter(n => n > 0).Map(new FlakyClosure(Failures: 3));
        var failed = new FailedRows(max: 2);

        Assert.Equal(9, (await FailsAsync(rows.CountAsync())).RowIndex);
        Assert.Equal(22, await rows.SkipFailedRows<IOException>(failed).CountAsync());
        Assert.Equal([("10", "try 3"), ("20", "try 3")], failed.Select(row => (row.Text, row.ExceptionMessage)));
    }

    [Fact]
    public async Task Each_try_gets_the_row_as_it_was()
    {
        var rows = Numbers(3, 1).Map(n => new List<int> { n }).Map(new ChangeThenFailClosure());
        Assert.Equal([[0, 7], [1, 7], [2, 7]], await rows.CollectAsync());
    }

    [Fact]
    public async Task A_task_that_is_named_as_a_method_group_keeps_its_options()
    {
        await using var engine = CreateEngine(options => (options.MaxAttempts, options.RetryDelay) = (1, TimeSpan.Zero));
        var failed = new FailedRows(max: 1);

        await engine.Parallelize([Guid.NewGuid()]).Map(FailAlways).SkipFailedRows<IOException>(failed).CountAsync();

        Assert.Equal("try 5", failed[0].ExceptionMessage);
    }
}

public static partial class SlowRows
{
    [WorkerLocal]
    private static readonly ConcurrentDictionary<Guid, int> Tries = [];

    [DistributedTask(Concurrency = Service.Slots)]
    public static async Task<(int Id, int AtOnce)> Meet(int id, [Resource(nameof(Connect))] Service service)
    {
        var atOnce = service.Enter();
        await service.AllAreIn.Task;
        await Jitter(id);
        service.Leave();
        return (id, atOnce);
    }

    /// <summary>The first row waits until no more start, and gives how many have.</summary>
    [DistributedTask(Concurrency = 4)]
    public static async Task<int> WaitForOthers(int id, [Resource(nameof(Connect))] Service service)
    {
        var started = service.Enter();
        await Task.Yield();
        while (id == 0 && (started < 9 * 4 || started != service.InFlight))
        {
            started = service.InFlight;
            await Task.Delay(50);
        }

        return started;
    }

    [DistributedTask(Concurrency = 5)]
    public static async Task<int> Jitter(int row)
    {
        if (row % 53 == 0)
            await Task.Delay(2);
        else if (row % 4 != 0)
            await Task.Yield();

        return row;
    }

    [DistributedTask(Concurrency = 7)]
    public static async IAsyncEnumerable<int> Twice(int row)
    {
        yield return await Jitter(row);
        yield return await Jitter(-row);
    }

    [DistributedTask(Concurrency = 6)]
    public static async Task Count(int row, TaskContext context) => context.Counters.Add("rows", await Jitter(row) == row ? 1 : 0);

    [DistributedTask(Concurrency = Service.Slots)]
    public static async Task<int> FailAmongSleepers(
        int id, [Resource(nameof(Connect))] Service service, [Resource(nameof(Open))] Handle handle, [Resource] Probe probe, CancellationToken token)
    {
        service.Enter();
        try
        {
            await (id == 0 ? service.AllAreIn.Task : Task.Delay(Timeout.Infinite, token));
            throw new IOException("first");
        }
        finally
        {
            await Task.Yield();
            probe.Record(handle.Use("stopped"));
        }
    }

    [DistributedTask(Concurrency = 4, RowAttempts = 3)]
    public static async Task<(int, int)> Flaky(int id, [Capture] int failures, [Resource(nameof(Connect))] Service service, TaskContext context)
    {
        context.Counters.Add("before");
        await Task.Yield();
        context.Counters.Add("after");
        var number = service.CountTry(id);
        return id % 10 == 0 && number <= failures ? throw new IOException($"try {number}") : (id, number);
    }

    [DistributedTask(RowAttempts = 2)]
    public static List<int> ChangeThenFail(List<int> row, [Resource(nameof(Connect))] Service service)
    {
        row.Add(7);
        return service.CountTry(row[0]) == 1 ? throw new IOException() : row;
    }

    [DistributedTask(RowAttempts = 5)]
    public static int FailAlways(Guid row) => throw new IOException($"try {Tries.AddOrUpdate(row, 1, (_, tries) => tries + 1)}");

    private static Service Connect() => new();

    private static Handle Open([Resource] Probe probe) => new("line", probe);

    public sealed class Service
    {
        public const int Slots = 16;

        private readonly ConcurrentDictionary<int, int> _tries = [];
        private int _inFlight;

        public TaskCompletionSource AllAreIn { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int InFlight => Volatile.Read(ref _inFlight);

        public int Enter()
        {
            var atOnce = Interlocked.Increment(ref _inFlight);
            if (atOnce == Slots)
                AllAreIn.TrySetResult();

            return atOnce;
        }

        public void Leave() => Interlocked.Decrement(ref _inFlight);

        public int CountTry(int id) => _tries.AddOrUpdate(id, 1, (_, tries) => tries + 1);
    }
}
