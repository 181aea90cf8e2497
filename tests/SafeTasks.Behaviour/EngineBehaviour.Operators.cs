using MessagePack;
using static SafeTasks.Behaviour.Basics;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Theory]
    [InlineData(0, null)]
    [InlineData(1, null)]
    [InlineData(3, 7)]
    [InlineData(5000, 1)]
    [InlineData(100_003, 7)]
    public async Task A_pipeline_gives_what_linq_gives(int count, int? partitions)
    {
        var expected = Enumerable.Range(0, count).Select(x => Add(x, 3)).Where(IsEven).SelectMany(Copies).ToList();
        var rows = Numbers(count, partitions).Map(new AddClosure(3)).Filter(new IsEvenClosure()).FlatMap(new CopiesClosure());

        Assert.Equal(expected, await rows.CollectAsync());
        Assert.Equal(expected, await rows.ToAsyncEnumerable().ToListAsync());
        Assert.Equal(expected.Count, await rows.CountAsync());
    }

    [Fact]
    public async Task Async_tasks_give_the_same_rows_and_a_sync_partition_task_can_follow_them()
    {
        var rows = Numbers(300, 3)
            .Map(new AddLaterClosure(1)).Filter(new IsEvenLaterClosure()).FlatMap(new TwiceLaterClosure())
            .MapPartitions(new PassClosure()).MapPartitions(new PassLaterClosure());
        var expected = Enumerable.Range(1, 300).Where(IsEven).SelectMany(x => new[] { x, x }).ToList();

        Assert.Equal(expected, await rows.CollectAsync());
        Assert.Equal(expected.Sum(), await rows.ReduceAsync(new SumLaterClosure()));
    }

    [Fact]
    public async Task Reduce_keeps_input_order_over_many_partitions()
    {
        var words = Enumerable.Range(0, 150).Select(x => $"{x},").ToArray();
        Assert.Equal(string.Concat(words), await Engine.Parallelize(words, 200).ReduceAsync(new JoinClosure()));
    }

    [Fact]
    public async Task Reducing_no_rows_is_an_error()
    {
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => Numbers(0, 2).ReduceAsync(new SumClosure()));
        Assert.Contains("no rows", error.Message);
    }

    [Fact]
    public async Task ReduceByKey_gives_keys_in_order_of_appearance_and_takes_a_null_key()
    {
        string[] words = ["b1", "a2", "-3", "b4", "c5", "-6", "a7", "b8"];
        var joined = await Engine.Parallelize(words, 3).Map(new SplitClosure()).ReduceByKey(new JoinClosure()).CollectAsync();

        Assert.Equal([("b", "148"), ("a", "27"), (null, "36"), ("c", "5")], joined);
    }

    [Fact]
    public async Task ReduceByKey_takes_rows_from_the_driver_and_an_async_task_and_can_be_followed_by_tasks()
    {
        var pairs = Enumerable.Range(0, 100).Select(x => (x % 7, x)).ToList();
        var sums = Engine.Parallelize(pairs, 4).ReduceByKey(new SumLaterClosure());

        Assert.Equal(pairs.GroupBy(p => p.Item1).Select(g => (g.Key, g.Sum(p => p.x))), await sums.CollectAsync());
        Assert.Equal(4950, await sums.Map(new ValueClosure()).ReduceAsync(new SumClosure()));
    }

    [Fact]
    public async Task ReduceByKey_is_right_when_it_merges_as_it_goes()
    {
        var counts = await Numbers(600_000, 6).Map(new BucketClosure(90_000)).ReduceByKey(new SumClosure()).CollectAsync();
        Assert.Equal(Enumerable.Range(0, 90_000).Select(key => (key, key < 60_000 ? 7 : 6)), counts);
    }

    [Fact]
    public async Task ForEach_and_ForEachPartition_see_every_row()
    {
        await Numbers(10, 3).ForEachAsync(new NoteClosure());
        await Numbers(5, 2).ForEachPartitionAsync(new NoteAllClosure());

        string[] expected = [.. Enumerable.Range(0, 10).Select(x => $"row {x}"), "rows 0 1 2", "rows 3 4"];
        Assert.Equal(expected, Probe.Events.Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task A_task_without_input_runs_once()
    {
        var counters = new TaskCounters();
        Assert.Equal(42, await Engine.RunAsync(new AnswerClosure(21), counters));
        await Engine.RunAsync(new PingClosure());

        Assert.Equal(["ping"], Probe.Events);
        Assert.Equal(1, counters["answers"]);
    }

    [Fact]
    public async Task A_task_on_a_base_type_runs_on_derived_rows()
    {
        var dogs = Engine.Parallelize(new Dog[] { new("Rex", 3), new("", 1), new("Bo", 2) }, 2).Filter(new IsNamedClosure());
        Assert.Equal([3, 2], await dogs.Map(new TricksClosure()).CollectAsync());
        Assert.Equal([new("Rex", 3), new("Bo", 2)], await dogs.CollectAsync());

        var lists = Numbers(6, 2).Map(new ListOfClosure()).Filter(new HasItemsClosure()).Filter(new IsSomethingClosure());
        Assert.Equal([1, 2, 1, 2], await lists.Map(new LengthClosure()).CollectAsync());
        Assert.Equal([[1], [2, 2], [4], [5, 5]], await lists.CollectAsync());
    }

    [Fact]
    public async Task Rows_keep_their_own_type_through_a_filter_on_an_interface()
    {
        List<int>[] lists = [[1], [], [2, 3]];
        int[][] arrays = [[], [4]];

        Assert.Equal([[1], [2, 3]], await Engine.Parallelize(lists).Filter(new HasItemsClosure()).CollectAsync());
        Assert.Equal([[4]], await Engine.Parallelize(arrays).Filter(new HasItemsClosure()).CollectAsync());
        Assert.Equal([1, 0, 2], await Engine.Parallelize(lists).Filter(new IsSomethingClosure()).Map(new LengthClosure()).CollectAsync());
    }

    [Fact]
    public async Task Rows_that_no_task_has_a_formatter_for_are_refused_with_the_remedy()
    {
        var rows = Engine.Parallelize([new Dog("Rex", 3)]).Filter(new IsSomethingClosure());
        Assert.Contains("rows' own type", (await Assert.ThrowsAsync<SafeTaskSerializationException>(() => rows.CountAsync())).Message);
    }

    [Fact]
    public async Task A_reduce_task_has_its_resources_for_the_merge_too()
    {
        var pairs = Engine.Parallelize([(1, 1), (2, 0), (1, 2), (1, 4)], 2).Filter(new HasValueClosure());

        Assert.Equal([(1, 7)], await pairs.ReduceByKey(new SumAloudClosure()).CollectAsync());
        Assert.Equal(["sum in -1", "sum in 1"], Probe.Events.Order(StringComparer.Ordinal));
        Assert.Equal(6, await Numbers(4, 4).ReduceAsync(new SumAloudClosure()));
    }

    [Fact]
    public async Task A_closure_is_fixed_when_it_is_handed_over()
    {
        List<int> table = [10];
        var rows = Numbers(1).Map(new LookUpClosure(table));
        table[0] = 20;

        Assert.Equal([10], await rows.CollectAsync());
    }

    [Fact]
    public async Task A_row_larger_than_a_message_crosses_whole()
    {
        var rows = new[] { 10, 3_000_000, 0, 700_000 }.Select(size => new Random(size).GetItems<byte>([1, 2, 3], size)).ToArray();
        var echoed = await Engine.Parallelize(rows, 1).Map(new EchoClosure()).CollectAsync();

        Assert.Equal(rows.Length, echoed.Count);
        Assert.All(rows.Zip(echoed), pair => Assert.True(pair.First.AsSpan().SequenceEqual(pair.Second)));
        Assert.Equal(!SendsRowsAsBytes, ReferenceEquals(rows[1], echoed[1]));
    }

    [Fact]
    public async Task Jobs_can_share_an_engine()
    {
        var jobs = Enumerable.Range(0, 12).Select(n => Numbers(100).Map(new AddClosure(n)).ReduceAsync(new SumClosure()));
        Assert.Equal(Enumerable.Range(0, 12).Select(n => 4950 + (100 * n)), await Task.WhenAll(jobs));
    }
}

[Union(0, typeof(Dog))]
public abstract record Animal(string Name);

public sealed record Dog(string Name, int Tricks) : Animal(Name);

public static partial class Basics
{
    [DistributedTask] public static int Add(int x, [Capture] int amount) => x + amount;
    [DistributedTask] public static bool IsEven(int x) => x % 2 == 0;
    [DistributedTask] public static IEnumerable<int> Copies(int x) => Enumerable.Repeat(x, x % 3);
    [DistributedTask] public static IEnumerable<int> Pass([Partition] IEnumerable<int> rows) => rows;
    [DistributedTask] public static int Sum(int a, int b) => a + b;
    [DistributedTask] public static string Join(string a, string b) => a + b;
    [DistributedTask] public static (string?, string) Split(string word) => (word[0] == '-' ? null : word[..1], word[1..]);
    [DistributedTask] public static (int, int) Bucket(int x, [Capture] int buckets) => (x % buckets, 1);
    [DistributedTask] public static int Value((int Key, int Value) pair) => pair.Value;
    [DistributedTask] public static bool HasValue((int Key, int Value) pair) => pair.Value != 0;
    [DistributedTask] public static int LookUp(int x, [Capture] List<int> table) => table[x];
    [DistributedTask] public static byte[] Echo(byte[] row) => row;
    [DistributedTask] public static bool IsNamed(Animal animal) => animal.Name.Length > 0;
    [DistributedTask] public static int Tricks(Dog dog) => dog.Tricks;
    [DistributedTask] public static List<int> ListOf(int x) => [.. Copies(x)];
    [DistributedTask] public static bool HasItems(IReadOnlyList<int> list) => list.Count > 0;
    [DistributedTask] public static bool IsSomething(object row) => row is not null;
    [DistributedTask] public static int Length(List<int> list) => list.Count;
    [DistributedTask] public static void Note(int x, [Resource] Probe probe) => probe.Record($"row {x}");
    [DistributedTask] public static void Ping([Resource] Probe probe) => probe.Record("ping");

    [DistributedTask]
    public static void NoteAll([Partition] IEnumerable<int> rows, [Resource] Probe probe) => probe.Record($"rows {string.Join(' ', rows)}");

    [DistributedTask]
    public static int SumAloud(int a, int b, [Resource] Probe probe, TaskContext context)
    {
        probe.Record($"sum in {context.PartitionIndex}");
        return a + b;
    }

    [DistributedTask]
    public static int Answer([Capture] int half, TaskContext context)
    {
        context.Counters.Add("answers");
        return half * 2;
    }

    [DistributedTask] public static Task<int> AddLater(int x, [Capture] int amount) => Later(x + amount);
    [DistributedTask] public static async ValueTask<bool> IsEvenLater(int x) => await Later(IsEven(x));
    [DistributedTask] public static Task<int> SumLater(int a, int b) => Later(a + b);

    [DistributedTask]
    public static async IAsyncEnumerable<int> TwiceLater(int x)
    {
        yield return await Later(x);
        yield return x;
    }

    [DistributedTask]
    public static async IAsyncEnumerable<int> PassLater([Partition] IAsyncEnumerable<int> rows)
    {
        await foreach (var row in rows)
            yield return await Later(row);
    }

    public static async Task<T> Later<T>(T value)
    {
        await Task.Yield();
        return value;
    }
}
