using static SafeTasks.Behaviour.Actions;
using static SafeTasks.Behaviour.Basics;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(1000)]
    public async Task Take_gives_what_linq_gives(int count)
    {
        var expected = Enumerable.Range(0, 100).Where(IsEven).SelectMany(Copies).Take(count);

        Assert.Equal(expected, await Numbers(100, 7).Filter(new IsEvenClosure()).FlatMap(new CopiesClosure()).TakeAsync(count));
        Assert.Equal(Enumerable.Range(0, 100).Take(count), await Numbers(100, 7).TakeAsync(count));
    }

    [Fact]
    public async Task Take_runs_no_more_rows_than_it_needs_and_closes_what_it_opened()
    {
        Assert.Equal([0, 1, 2], await Numbers(100_000, 4).Map(new SeeClosure()).TakeAsync(3));
        Assert.Equal(["open service", "see 0", "see 1", "see 2", "close service"], Probe.Events);
    }

    [Fact]
    public async Task Take_ends_an_endless_source_and_an_endless_task()
    {
        Assert.Equal([1, 2], await Engine.Parallelize(Enumerable.InfiniteSequence(0, 1)).Map(new AddClosure(1)).TakeAsync(2));
        Assert.Equal([0, 1], await Numbers(2).FlatMap(new CountOnClosure()).TakeAsync(2));
    }

    [Fact]
    public async Task Take_reads_no_further_in_a_stream_that_has_given_enough()
    {
        var waiting = new Queue<int>(Enumerable.Range(0, 100));

        Assert.Equal([1, 2, 3, 4], await Engine.Parallelize(Drain()).Map(new AddClosure(1)).TakeAsync(4));
        Assert.Equal(96, waiting.Count);

        IEnumerable<int> Drain()
        {
            while (waiting.TryDequeue(out var row))
                yield return row;
        }
    }

    [Fact]
    public async Task Aggregate_leaves_alone_a_row_that_its_task_took_as_the_total()
    {
        List<string>[] rows = [["a"], ["b"], ["c"], ["d"]];

        var total = await Engine.Parallelize(rows, 2)
            .AggregateAsync(new List<string>(), (all, row) => all.Count == 0 ? row : Concat(all, row), (a, b) => Concat(a, b));

        Assert.Equal(["a", "b", "c", "d"], total);
        Assert.All(rows, row => Assert.Single(row));
    }

    [Fact]
    public async Task Take_fails_only_at_a_row_that_it_needs()
    {
        var rows = Numbers(40, 10).Map(new Faults.FailClosure(At: 6));

        Assert.Equal(Enumerable.Range(0, 6), await rows.TakeAsync(6));
        var error = await FailsAsync(rows.TakeAsync(7));
        Assert.Equal((1, 2), (error.PartitionIndex, error.RowIndex));
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>("count", () => rows.TakeAsync(-1));
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(0, 3)]
    [InlineData(5, 8)]
    [InlineData(300, 100)]
    public async Task Aggregate_gives_each_partition_its_own_seed_and_keeps_input_order(int count, int? partitions)
    {
        List<string> seed = [];
        var total = await Numbers(count, partitions).AggregateAsync(seed, new NameClosure(), new ConcatClosure());

        Assert.Equal(Enumerable.Range(0, count).Select(x => $"#{x}"), total);
        Assert.Empty(seed);
        Assert.NotSame(seed, total);
    }

    [Fact]
    public async Task Aggregate_takes_a_reduce_task_or_an_async_one_and_starts_afresh_on_a_retry()
    {
        var rows = Numbers(100, 3).Map(new Faults.FailFirstClosure(At: 50));

        Assert.Equal(4950, await rows.AggregateAsync(0, new SumClosure(), new SumLaterClosure()));
        Assert.Equal(100, (await rows.AggregateAsync([], new NameLaterClosure(), new ConcatClosure())).Count);
    }
}

public static partial class Actions
{
    [DistributedTask] public static IEnumerable<int> CountOn(int from) => Enumerable.InfiniteSequence(from, 1);
    [DistributedTask] public static Task<List<string>> NameLater(List<string> names, int x) => Later(Name(names, x));

    [DistributedTask]
    public static int See(int x, [Resource] Probe probe, [Resource] Handle handle)
    {
        probe.Record($"see {x}");
        return x;
    }

    [DistributedTask]
    public static List<string> Name(List<string> names, int x)
    {
        names.Add($"#{x}");
        return names;
    }

    [DistributedTask]
    public static List<string> Concat(List<string> a, List<string> b)
    {
        a.AddRange(b);
        return a;
    }
}
