using static SafeTasks.Behaviour.Basics;
using static SafeTasks.Behaviour.Chains;
using static SafeTasks.Behaviour.Faults;

namespace SafeTasks.Behaviour;

// Long partitions of plain values take a faster loop from their second batch on, if the chain ends in a total or a count.
public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task Any_chain_of_maps_and_filters_gives_what_linq_gives()
    {
        var random = new Random(15);
        for (var length = 0; length < 12; length++)
        {
            var rows = Numbers(9000, 2);
            var expected = Enumerable.Range(0, 9000);
            for (var i = 0; i < length; i++)
            {
                var n = random.Next(5, 50);
                var isFilter = random.Next(2) == 0;
                rows = isFilter ? rows.Filter(new IsNoMultipleClosure(n)) : rows.Map(new AddClosure(n));
                expected = isFilter ? expected.Where(x => IsNoMultiple(x, n)) : expected.Select(x => Add(x, n));
            }

            Assert.Equal(expected.Count(), await rows.CountAsync());
            Assert.Equal(expected.Sum(), await rows.ReduceAsync(new SumClosure()));
            Assert.Equal(expected.Sum(x => (long)x * x), await rows.AggregateAsync(0, new AddSquareClosure(), new SumLongsClosure()));
        }
    }

    [Fact]
    public async Task A_reduce_starts_from_the_first_row_that_reaches_it_however_late()
    {
        Assert.Equal(5000, await Numbers(40_000, 1).Filter(new IsFromClosure(5000)).ReduceAsync(new LeastClosure()));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(6000)]
    public async Task A_failure_anywhere_in_a_chain_names_its_task_and_its_own_row(int at)
    {
        await CheckAsync(nameof(Fail), at, first: at);
        await CheckAsync(nameof(FailOrIsEven), at, filter: at);
        await CheckAsync(nameof(Fail), at / 2, second: at);
        await CheckAsync(nameof(FailToCombine), at / 2, last: at);

        async Task CheckAsync(string task, int row, int first = -1, int filter = -1, int second = -1, int last = -1)
        {
            var rows = Numbers(9000, 1).Map(new FailClosure(first)).Filter(new FailOrIsEvenClosure(filter)).Map(new FailClosure(second));
            var error = await FailsAsync(rows.ReduceAsync(new FailToCombineClosure(last)));
            Assert.Equal((task, row), (error.TaskId.Split('.')[^1], error.RowIndex));
        }
    }

    [Fact]
    public async Task A_chain_that_turns_slow_is_stopped_between_rows()
    {
        using var cancellation = new CancellationTokenSource();
        var job = Numbers(50_000, 1).Map(new TurnSlowClosure(From: 20_000)).ReduceAsync(new SumClosure(), cancellation.Token);
        await Probe.UntilAsync(() => Probe.Count("slow") > 0);
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
        Assert.Equal(1, Probe.Count("slow"));
    }

    [Fact]
    public async Task Keys_without_value_equality_are_refused_before_any_work_even_with_the_analyzer_off()
    {
        var pairs = Numbers(4).Map(new ByArrayClosure());
#pragma warning disable SAFE205
        var error = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => pairs.ReduceByKey(new SumClosure()).CountAsync());
#pragma warning restore SAFE205

        Assert.Contains("key (int[]) is compared by reference", error.Message);
        Assert.Empty(Probe.Events);
        Assert.Equal(4, (await pairs.CollectAsync()).Count);
    }

    [Fact]
    public async Task A_key_whose_subtype_lacks_value_equality_is_refused_only_when_it_is_met()
    {
#pragma warning disable SAFE206
        var totals = await Numbers(4).Map(new ByPlaceClosure(HasRoutes: false)).ReduceByKey(new SumClosure()).CollectAsync();
        var error = await Assert.ThrowsAnyAsync<Exception>(
            () => Numbers(4).Map(new ByPlaceClosure(HasRoutes: true)).ReduceByKey(new SumClosure()).CountAsync());
#pragma warning restore SAFE206

        Assert.Equal([2, 2], totals.Select(total => total.Item2));
        Assert.Contains("a Route does not equal a copy of itself", error.Message);
    }
}

public static partial class Chains
{
    public record Place;

    public sealed record Town(int Size) : Place;

    public sealed record Route(int[] Stops) : Place;

    [DistributedTask]
    public static (Place, int) ByPlace(int row, [Capture] bool hasRoutes) =>
        (row % 2 == 0 ? new Place() : hasRoutes ? new Route([1]) : new Town(1), 1);

    [DistributedTask] public static bool IsNoMultiple(int x, [Capture] int of) => x % of != 0;
    [DistributedTask] public static bool IsFrom(int x, [Capture] int start) => x >= start;
    [DistributedTask] public static bool FailOrIsEven(int x, [Capture] int at) => IsEven(Fail(x, at));
    [DistributedTask] public static int Least(int a, int b) => Math.Min(a, b);
    [DistributedTask] public static long AddSquare(long total, int x) => total + ((long)x * x);
    [DistributedTask] public static long SumLongs(long a, long b) => a + b;

    [DistributedTask]
    public static int TurnSlow(int x, [Capture] int from, [Resource] Probe probe, CancellationToken token)
    {
        SlowDown(x, from, probe, token);
        return 0;
    }

    [DistributedTask]
    public static (int[], int) ByArray(int x, [Resource] Probe probe)
    {
        probe.Record("ran");
        return ([x % 2], 1);
    }
}
